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
  - caption: Back matter
    chapters:
      - file: glossary
      - file: data
      - file: references
