field_unit_tests += ['methods/grid']
