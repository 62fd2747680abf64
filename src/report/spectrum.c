#include "report/fields.h"
