/* A number on the command line. */
#ifndef REGSUM_PROGRAMS_CLI_NUMBER_H
#define REGSUM_PROGRAMS_CLI_NUMBER_H

/* NaN unless the text from `first` to `last` is one number that a double can hold. */
double cli_parse_number(const char *first, const char *last);

#endif
