format: jb-book
root: chapters/index
parts:
  - caption: Start here
    chapters:
      - file: chapters/primer
  - caption: Five reports
    chapters:
      - file: chapters/chinook
      - file: chapters/coho-indicators
      - file: chapters/coho-cwt
      - file: chapters/stikine
      - file: chapters/pink
  - caption: On any river
    chapters:
      - file: chapters/counts
      - file: chapters/siblings
      - file: chapters/recommended
  - caption: What holds up
    chapters:
      - file: chapters/verify
      - file: chapters/comparison
  - caption: Your own stock
    chapters:
      - file: chapters/which-method
      - file: chapters/your-season
      - file: chapters/many-rivers
      - file: chapters/input
      - file: chapters/forecastr
  - caption: Reference
    chapters:
      - file: chapters/layouts
      - file: chapters/glossary
      - file: chapters/data
      - file: chapters/api
      - file: chapters/references
