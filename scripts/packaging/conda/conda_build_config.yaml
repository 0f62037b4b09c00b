# For a build from a clone. A channel's own pinning takes the place of this file.
c_stdlib:
  - sysroot  # [linux]
  - macosx_deployment_target  # [osx]
c_stdlib_version:
  - "2.17"  # [linux]
  - "13.3"  # [osx]
cxx_compiler_version:  # [linux]
  - "14"  # [linux]
