/* usage: breaks line|word CODE_POINT...
 * Prints, for each character, / if the library allows a break after it, and x if it does not. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void init_linebreak(void);
void init_wordbreak(void);
void set_linebreaks_utf32(const unsigned *text, size_t length, const char *language, char *breaks);
void set_wordbreaks_utf32(const unsigned *text, size_t length, const char *language, char *breaks);

int main(int count, char **arguments) {
    if (count < 3) return 2;
    size_t length = count - 2;
    unsigned text[length];
    char breaks[length];
    for (size_t at = 0; at < length; at++) text[at] = strtoul(arguments[at + 2], NULL, 16);
    memset(breaks, 3, length);
    /* The library's codes. For lines: must, may, must not. For words: break, no break. */
    const char *marks = "//x?";
    if (strcmp(arguments[1], "line") == 0) {
        init_linebreak();
        set_linebreaks_utf32(text, length, "", breaks);
    } else {
        marks = "/x??";
        init_wordbreak();
        set_wordbreaks_utf32(text, length, "", breaks);
    }
    for (size_t at = 0; at < length; at++) putchar(marks[breaks[at] & 3]);
    putchar('\n');
    return 0;
}
