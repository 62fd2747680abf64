field_unit_tests += ['robust/scalings', 'robust/threshold']
