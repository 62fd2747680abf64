field_unit_tests += ['transform/order']
