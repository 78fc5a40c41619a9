// The values of options and flags, and the message for a bad one.
#ifndef REGSUM_BENCH_VALUES_H
#define REGSUM_BENCH_VALUES_H

#include <algorithm>

#include <regex.h>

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

// Keeps the items whose names match. As in Google Benchmark, the pattern is an extended regular
// expression, which a leading minus negates.
template <typename Item, typename Name>
void filter(std::vector<Item> &items, const char *option, const std::string &pattern, Name name) {
    if (pattern.empty() || pattern == "all")
        return;
    const bool negated = pattern[0] == '-';
    regex_t compiled;
    if (regcomp(&compiled, pattern.c_str() + negated, REG_EXTENDED | REG_NOSUB) != 0)
        require(
            cli_error(CLI_USAGE, "%s: '%s' is not a regular expression", option, pattern.c_str()));
    const auto unwanted = [&](const Item &item) {
        return (regexec(&compiled, name(item).c_str(), 0, nullptr, 0) == 0) == negated;
    };
    items.erase(std::remove_if(items.begin(), items.end(), unwanted), items.end());
    regfree(&compiled);
}

} // namespace bench

#endif
