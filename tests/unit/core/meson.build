unit_tests += ['core/base']
field_unit_tests += ['core/kernel', 'core/solver']
