sources += files()
subdir('plot')
