#include "config.h"

#include <stdio.h>

int main(void)
{
    fputs("itsolve " ITSOLVE_VERSION ": the command line is not implemented yet\n", stderr);
    return 2;
}
