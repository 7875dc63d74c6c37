title: Mpox models, reproduced
author: the epilib contributors
copyright: "2026"
only_build_toc_files: false
exclude_patterns: [_build, _generated, _extra]

# epilib executes the notebooks through papermill, and hands them to Jupyter Book with their outputs.
execute:
  execute_notebooks: "off"

# The PDF is printed from the site. This extension for LaTeX would only turn figures' numbers on.
latex:
  use_jupyterbook_latex: false

parse:
  myst_enable_extensions:
    # Jupyter Book's defaults, which this list replaces.
    - colon_fence
    - dollarmath
    - linkify
    - substitution
    - tasklist
    # Others that its guide shows.
    - amsmath
    - deflist
    - html_admonition
    - html_image

sphinx:
  config:
    # This replaces Jupyter Book's own list, to leave out Thebe, which names an outside host.
    extensions:
      - epitools.site.extension
      - jupyter_book
      - myst_nb
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinx.ext.autodoc
      - sphinx.ext.intersphinx
      - sphinx.ext.napoleon
    language: en
    # A figure's number in this book would be mistaken for its number in the paper.
    numfig: false
    html_context: {default_mode: auto}
    myst_heading_anchors: 3
    # Or a file's name, such as README.md, would become a link to a host of that name.
    myst_linkify_fuzzy_links: false
    # The second lets a cell that is not Python, such as one of %%bash, be shown without colours.
    suppress_warnings: [myst.domains, misc.highlighting_failure]
    # Copy takes what follows a prompt, and leaves out what it printed.
    copybutton_prompt_text: '>>> |\.\.\.(?: |$)|\$ '
    copybutton_prompt_is_regexp: true
    copybutton_selector: ":not(.output) > div.highlight > pre"
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_google_docstring: false
    # A class may describe its fields and also have them listed as members.
    napoleon_use_ivar: true
    mathjax_path: vendor/tex-svg-full.js
    mathjax3_config:
      options: {enableMenu: false}
    html_extra_path: [_extra]
    html_copy_source: false
    html_use_index: false
    html_theme_options:
      use_download_button: false
      use_fullscreen_button: false
      home_page_in_toc: true
      # Fold the sidebar by part. The part of the page in view is open.
      show_navbar_depth: 0
      navigation_with_keys: false
      pygments_light_style: github-light-high-contrast
      pygments_dark_style: github-dark-high-contrast
