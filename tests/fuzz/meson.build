# scripts/fuzz sets up such a build, and runs each target on the corpus of its name.
fuzz_targets = {
  'market': ['fuzz_file.c', []],
  'boeing': ['fuzz_file.c', []],
  'table': ['fuzz_file.c', ['-DAS_VECTORS=true']],
  'names': ['fuzz_names.c', []],
}

foreach name, target : fuzz_targets
  if get_option('fuzzers')
    executable(
      'fuzz_' + name,
      target[0],
      c_args: target[1],
      link_args: '-fsanitize=fuzzer',
      dependencies: core,
    )
  else
    # Compiled on request, so that linters find the sources in any build.
    static_library('fuzz_' + name, target[0], c_args: target[1], dependencies: core, build_by_default: false)
  endif
endforeach
