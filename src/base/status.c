#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[MESSAGE_SIZE];

void failure_record(const char *format, ...)
{
    char formatted[MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(formatted, sizeof formatted, format, values);
    va_end(values);
    memcpy(message, formatted, strlen(formatted) + 1);
}

const char *failure_message(void)
{
    return message;
}
