/* triangle I J K: what kind of triangle has these three sides?
 *
 * The logic follows the paths of Brown and Lipow's Figure 3: note which pairs of sides are equal,
 * then test only the triangle inequalities that can still fail. Their program assumes positive
 * integers; this one checks.
 */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum { I_EQUALS_J = 1, I_EQUALS_K = 2, J_EQUALS_K = 4 };

/* A long long holds the sum of any two sides. */
typedef long long Side;

static Side read_side(const char *text)
{
    char *end;
    Side side = strtoll(text, &end, 10);
    if (*end != '\0' || side < 1 || side > INT_MAX) {
        printf("not a triangle: '%s' is no length\n", text);
        exit(EXIT_FAILURE);
    }
    return side;
}

static int equal_pairs(Side i, Side j, Side k)
{
    int pairs = 0;
    if (i == j)
        pairs += I_EQUALS_J;
    if (i == k)
        pairs += I_EQUALS_K;
    if (j == k)
        pairs += J_EQUALS_K;
    return pairs;
}

static int too_long(Side side, Side second, Side third)
{
    return side >= second + third;
}

static const char *classify(Side i, Side j, Side k)
{
    int pairs = equal_pairs(i, j, k);
    if (pairs == 0) {
        if (too_long(k, i, j) || too_long(i, j, k) || too_long(j, i, k))
            return "not a triangle";
        return "scalene";
    }
    if (pairs == I_EQUALS_J && too_long(k, i, j))
        return "not a triangle";
    if (pairs == I_EQUALS_K && too_long(j, i, k))
        return "not a triangle";
    if (pairs == J_EQUALS_K && too_long(i, j, k))
        return "not a triangle";
    if (pairs == I_EQUALS_J + I_EQUALS_K + J_EQUALS_K)
        return "equilateral";
    return "isosceles";
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        puts("usage: triangle I J K");
        return EXIT_FAILURE;
    }
    Side i = read_side(argv[1]);
    Side j = read_side(argv[2]);
    Side k = read_side(argv[3]);
    puts(classify(i, j, k));
    return EXIT_SUCCESS;
}
