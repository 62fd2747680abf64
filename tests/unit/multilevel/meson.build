field_unit_tests += ['multilevel/product']
