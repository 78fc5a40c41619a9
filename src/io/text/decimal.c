/* 10^k = 5^k 2^k, and 5^27 fits 63 bits. So for |k| <= 27 both directions are one exact product or
 * quotient of 128 bits, which is then rounded once. */
#include "io/text/decimal.h"

#include <stdint.h>
#include <string.h>

#ifdef __SIZEOF_INT128__
typedef unsigned __int128 wide;

enum { MAX_POWER = 27, MAX_DIGITS = 19, FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };

/* clang-format off */
static const uint64_t powers_of_five[MAX_POWER + 1] = {
    1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625,
    1220703125, 6103515625, 30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125,
    95367431640625, 476837158203125, 2384185791015625, 11920928955078125, 59604644775390625,
    298023223876953125, 1490116119384765625, 7450580596923828125};
/* clang-format on */

static double power_of_two(int exponent) {
    const uint64_t bits = (uint64_t)(exponent + EXPONENT_BIAS) << FRACTION_BITS;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* digits 10^power, for digits > 0. */
static double nearest_double(uint64_t digits, int power) {
    if (power >= 0)
        return (double)((wide)digits * powers_of_five[power]) * power_of_two(power);
    /* The quotient gets 62 or 63 bits. Its last says whether there was a remainder. */
    const uint64_t divisor = powers_of_five[-power];
    const int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
    const wide dividend = shift < 0 ? digits : (wide)digits << shift;
    const uint64_t quotient = (uint64_t)(dividend / divisor);
    const bool inexact = quotient * divisor != (uint64_t)dividend;
    return (double)(quotient | inexact) * power_of_two(power - (shift < 0 ? 0 : shift));
}

static const char *append_digits(const char *c, const char *end, uint64_t *digits) {
    uint64_t sum = *digits;
    for (unsigned digit; c < end && (digit = (unsigned)(*c - '0')) <= 9; c++)
        sum = 10 * sum + digit;
    *digits = sum;
    return c;
}

static const char *skip_sign(const char *c, const char *end, bool *negative) {
    *negative = c < end && *c == '-';
    return c + (c < end && (*c == '-' || *c == '+'));
}

static bool read_exponent(const char *c, const char *end, int *power) {
    bool negative;
    const char *first = skip_sign(c + 1, end, &negative);
    uint64_t size = 0;
    if ((*c != 'e' && *c != 'E') || first == end || end - first > 3 ||
        append_digits(first, end, &size) != end)
        return false;
    *power += negative ? -(int)size : (int)size;
    return true;
}

bool io_decimal_read(const char *text, size_t length, double *value, bool *has_point) {
    const char *end = text + length;
    bool negative;
    const char *first = skip_sign(text, end, &negative);
    uint64_t digits = 0;
    const char *point = append_digits(first, end, &digits);
    *has_point = point < end && *point == '.';
    const char *last = *has_point ? append_digits(point + 1, end, &digits) : point;
    ptrdiff_t count = last - first - *has_point;
    if (count == 0 || count > 2 * MAX_POWER)
        return false;
    for (; count > MAX_DIGITS && (*first == '0' || *first == '.'); first++)
        count -= *first == '0';
    int power = (int)(point + *has_point - last);
    if (count > MAX_DIGITS || (last < end && !read_exponent(last, end, &power)) ||
        power < -MAX_POWER || power > MAX_POWER)
        return false;
    const double size = digits ? nearest_double(digits, power) : 0;
    *value = negative ? -size : size;
    return true;
}

/* significand 2^exponent 10^power, rounded to a whole number with ties to even. */
static uint64_t scaled(uint64_t significand, int exponent, int power) {
    const wide product = (wide)significand * powers_of_five[power];
    const int shift = -(exponent + power);
    if (shift <= 0)
        return (uint64_t)(product << -shift);
    const wide odd = product >> shift & 1;
    return (uint64_t)((product + ((wide)1 << (shift - 1)) - 1 + odd) >> shift);
}

/* In two halves, whose divisions are short and independent. */
static void spell(uint64_t digits, char text[18]) {
    uint32_t high = (uint32_t)(digits / 1000000000), low = (uint32_t)(digits % 1000000000);
    for (int i = 8; i >= 0; i--, high /= 10, low /= 10) {
        text[i] = (char)('0' + high % 10);
        text[9 + i] = (char)('0' + low % 10);
    }
}

/* `place` is the power of ten of the first digit, and is less than the precision. */
static void lay_out(const char *digits, int count, int place, char *text) {
    const bool scientific = place < -4;
    const int whole = scientific ? 1 : place + 1;
    while (count > whole && digits[count - 1] == '0')
        count--;
    if (whole <= 0) {
        memcpy(text, "0.000", sizeof "0.000");
        text += 2 - whole;
    }
    for (int i = 0; i < count; i++) {
        if (i == whole && whole > 0)
            *text++ = '.';
        *text++ = digits[i];
    }
    const char exponent[] = {'e', '-', (char)('0' - place / 10), (char)('0' - place % 10), '\0'};
    if (scientific)
        memcpy(text, exponent, sizeof exponent);
    else
        *text = '\0';
}

bool io_decimal_print(double value, int precision, char *text) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (bits >> 63)
        *text++ = '-';
    if (value == 0) {
        memcpy(text, "0", sizeof "0");
        return true;
    }
    const uint64_t unit = (uint64_t)1 << FRACTION_BITS, significand = unit | (bits & (unit - 1));
    const int exponent = (int)(bits >> FRACTION_BITS & 0x7FF) - EXPONENT_BIAS;
    /* floor(exponent log10(2)) is the first digit's place, or one short of it. */
    for (int place = exponent * 78913 >> 18;; place++) {
        const int power = precision - 1 - place;
        if (power < 0 || power > MAX_POWER)
            return false;
        const uint64_t digits = scaled(significand, exponent - FRACTION_BITS, power);
        if (digits >= powers_of_five[precision] << precision)
            continue;
        char spelled[18];
        spell(digits, spelled);
        lay_out(spelled + sizeof spelled - precision, precision, place, text);
        return true;
    }
}
#else
bool io_decimal_read(const char *text, size_t length, double *value, bool *has_point) {
    (void)text, (void)length, (void)value, (void)has_point;
    return false;
}

bool io_decimal_print(double value, int precision, char *text) {
    (void)value, (void)precision, (void)text;
    return false;
}
#endif
