title: Salmoncast
author: The Salmoncast maintainers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, lib, tests, data, benchmarks, "**.ipynb_checkpoints"]
bibtex_bibfiles: [chapters/references.bib]

execute:
  execute_notebooks: inline # so that {eval} can put computed numbers into prose
  timeout: 900
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath, amsmath]

sphinx:
  extra_extensions: [sphinx-mathjax-offline, salmoncast.present.sphinx_extension]
  recursive_update: true
  config:
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_title: Salmoncast
    html_context: {default_mode: auto}
    html_theme_options: {navbar_persistent: []} # a second header bar breaks the menu on phones
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true # or a slow cell prints in several boxes
    nb_render_markdown_format: myst # a chapter from `new` writes some paragraphs from cells
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_eval_name_regex: ".+" # an expression, not only a name
    math_numfig: false # each chapter counts its equations from 1
