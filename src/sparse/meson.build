sources += files('csr.c', 'graph.c', 'grid.c', 'hessenberg.c', 'tridiagonal.c')
field_sources += files('properties.c')
field_sources += files('product.c', 'rows.c')
