#pragma once

extern const char REPORT_STYLE[];
