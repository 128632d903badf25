title: Five epidemic models, audited
author: the epilib contributors
copyright: "2026"
logo: book/_static/logo.svg

html:
  home_page_in_navbar: false
  favicon: book/_static/logo.svg

# Without ".*", Sphinx would walk through .venv.
exclude_patterns: [".*"]

execute:
  # The cached modes do not notice a change in epilib.
  execute_notebooks: force
  timeout: 300
  stderr_output: error

parse:
  # Only syntax that JupyterLab also reads, but for colon fences on the pages without code.
  myst_enable_extensions: [colon_fence, dollarmath]

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    sphinx_chapters: scripts
    sphinx_parallel: scripts
  recursive_update: true
  config:
    include_patterns: ["book/**", "notebooks/**"]
    language: en
    html_static_path: [book/_static]
    html_css_files: [book.css, slider.css]
    html_js_files: [folds.js, slider.js]
    html_show_copyright: false
    html_theme_options:
      use_fullscreen_button: false
      logo: {text: "Five epidemic models, audited", alt_text: An epidemic curve and a tick}
    # A fixed size, so that a formula is as wide whatever fonts the reader has.
    mathjax3_config:
      chtml: {matchFontHeight: false, scale: 1.1}
    myst_heading_anchors: 4
    nb_code_prompt_show: "Show {type}"
    nb_code_prompt_hide: "Hide {type}"
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
    # The default scripts for widgets come from a CDN.
    nb_ipywidgets_js: {}
    bibtex_default_style: plain
    # Backticks in a docstring mean code, as they do in Markdown.
    default_role: literal
    autodoc_member_order: bysource
    # Most annotations name types of SymPy and NumPy, which an offline build cannot link to.
    autodoc_typehints: none
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    nitpick_ignore_regex: [["py:(class|exc|obj)", ".*"]]
