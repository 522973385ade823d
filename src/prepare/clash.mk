# Two modules define layer_read(). Delete this file once one is renamed.
$(BUILD)/src/prepare/material.o $(BUILD)/src/prepare/material_layer.o: CPPFLAGS += -Dlayer_read=material_layer_read
$(BUILD)/src/prepare/material.o $(BUILD)/src/prepare/material_layer.o: src/prepare/clash.mk
