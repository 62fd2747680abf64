field_unit_tests += []
