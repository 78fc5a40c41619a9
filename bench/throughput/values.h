// The values of options and flags, and the message for a bad one.
#ifndef REGSUM_BENCH_VALUES_H
#define REGSUM_BENCH_VALUES_H

#include "bench/throughput/row.h"

namespace bench {

[[noreturn]] inline void refuse(const char *option, const std::string &wanted,
                                const std::string &text) {
    throw Exit{cli_error(CLI_USAGE, "%s takes %s, not '%s'", option, wanted.c_str(), text.c_str())};
}

// NaN unless the whole text is a number.
inline double number(const std::string &text) {
    char *end = nullptr;
    const double value = strtod(text.c_str(), &end);
    return text.empty() || *end ? NAN : value;
}

inline double whole(const char *option, const std::string &text, double least, double most) {
    const double value = number(text);
    if (!(value >= least && value <= most && value == std::floor(value)))
        refuse(option, format("whole numbers from %.0f to %.0f", least, most), text);
    return value;
}

} // namespace bench

#endif
