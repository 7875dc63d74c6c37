format: jb-book
root: index
parts:
  - caption: Start here
    chapters:
      - file: background
      - file: notation
      - file: scorecard
      - file: errata
  - caption: The thesis and the article
    chapters:
      - glob: thesis/*
  - caption: The fractional paper
    chapters:
      - glob: fractional/*
  - caption: The fuzzy paper
    chapters:
      - glob: fuzzy/*
  - caption: The SEIQR paper
    chapters:
      - glob: seiqr/*
  - caption: All together
    chapters:
      - glob: together/*
  - caption: Manual
    chapters:
      - file: manual/commands
      - file: manual/case_files
      - file: manual/rerun
      - file: manual/models
      - file: manual/api
      - file: manual/contributing
      - file: manual/speed
  - caption: Back matter
    chapters:
      - file: glossary
      - file: data
      - file: references
