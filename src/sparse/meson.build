sources += files('csr.c', 'graph.c', 'grid.c')
field_sources += files('properties.c')
field_sources += files('product.c', 'rows.c')
