foreach(name fuzz_trace fuzz_graph fuzz_results fuzz_zsim_config fuzz_gem5_config
             fuzz_study fuzz_profile fuzz_device)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE stages)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
