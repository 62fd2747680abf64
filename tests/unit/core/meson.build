field_unit_tests += ['core/kernel', 'core/solver']
