# This builds the last commit of a clone: see docs/install.md.
# For Bioconda, replace `source` with the address and the sha256 of a release's archive.
package:
  name: kband
  version: "0.1.0"

source:
  git_url: ../../..

build:
  number: 0
  script: "{{ PYTHON }} -m pip install . --no-deps --no-build-isolation"
  entry_points:
    - kband = kband.cli:main
  run_exports:
    - {{ pin_subpackage("kband", max_pin="x.x") }}
  skip: true  # [win or py < 311]

requirements:
  build:
    - {{ compiler("cxx") }}
    - {{ stdlib("c") }}
    - cmake
    - ninja
  host:
    - nanobind >=2.4
    - pip
    - python
    - scikit-build-core >=0.11
  run:
    - biopython >=1.85
    - dask-core >=2025.1
    - distributed >=2025.1
    - fsspec >=2025.2
    - numpy >=2.0
    - psutil >=5.9
    - pyarrow >=19.0.1
    - python
    - python-xxhash >=3.5
    - rich >=13.9
    - shtab >=1.7
    - tomli-w >=1.2
    - xopen >=2.1

test:
  source_files:
    - configs
  commands:
    - kband info
    - kband run configs/example.toml -o run
    - kband verify run

about:
  summary: An exact, distributed, batch sequence aligner
  license: MIT
  license_file: LICENSE
