format: jb-book
root: book/index
parts:
  - caption: Methods
    chapters:
      - file: notebooks/equilibria
      - file: notebooks/next-generation
      - file: notebooks/routh-hurwitz
      - file: notebooks/beyond-r0
      - file: notebooks/global-stability
      - file: notebooks/simulation
  - caption: Papers
    chapters:
      - file: notebooks/sehar
      - file: notebooks/smoke
      - file: notebooks/avian-flu
      - file: notebooks/smokers
      - file: notebooks/dengue
      - file: notebooks/errata
  - caption: Teaching
    chapters:
      - file: book/teaching
      - file: book/glossary
  - caption: Manual
    chapters:
      - file: notebooks/your-model
      - file: book/manual/model-file
      - file: book/manual/manuscripts
      - file: book/manual/scripts-and-sbml
      - file: book/manual/claims
      - file: book/manual/setting
      - file: book/manual/commands
      - file: book/manual/methods
      - file: book/manual/checking
      - file: book/manual/api
      - file: book/manual/limits
      - file: book/manual/performance
  - caption: About
    chapters:
      - file: book/contributing
      - file: book/references
