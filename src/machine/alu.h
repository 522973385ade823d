/* The arithmetic and logic unit. Sums and differences saturate. */
#pragma once

#include "machine/table.h"

enum alu_operation {
    ALU_ADD,
    ALU_SUBTRACT,
    ALU_AND,
    ALU_OR,
    ALU_XOR,
    /* The multiplier, on 16-bit words only. It keeps the rounded high half. */
    ALU_MULTIPLY,
    ALU_MULTIPLY_SIGNED, /* 32768 stands for zero; code 0 counts as code 1 */
    ALU_OPERATIONS
};

static inline int16_t signed_operand(uint16_t code)
{
    return (int16_t)((code ? code : 1) - SIGN_BIT);
}

static inline uint16_t alu_result(enum alu_operation operation, uint16_t top, uint16_t a,
                                  uint16_t b)
{
    switch (operation) {
    case ALU_ADD:
        return a + b < top ? (uint16_t)(a + b) : top;
    case ALU_SUBTRACT:
        return a > b ? (uint16_t)(a - b) : 0;
    case ALU_AND:
        return a & b;
    case ALU_OR:
        return a | b;
    case ALU_XOR:
        return a ^ b;
    case ALU_MULTIPLY:
        return multiply_rounded(a, b);
    default:
        return (uint16_t)(multiply_signed(signed_operand(a), signed_operand(b)) + SIGN_BIT);
    }
}
