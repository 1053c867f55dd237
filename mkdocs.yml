site_name: debiaslp
site_description: Confidence intervals for transport plans, min-cost flows and linear programs
site_dir: build/site
# Pages then also open from the file system.
use_directory_urls: false

# It adds the README and the API pages, and expands each * in the menu.
hooks: [scripts/site_pages.py]

nav:
  - Home: index.md
  - installing.md
  - Guides:
      - tutorial.md
      - guides/*.md
      - methods.md
      - plots.md
      - serving.md
  - Commands:
      - command-line.md
      - commands/*.md
  - Reference:
      - python.md
      - api/functions.md
      - api/classes.md
      - api/errors.md
      - api/debiaslp.apps.md
      - api/debiaslp.plot.md
      - cpp.md
      - limits.md
  - Evidence:
      - coverage.md
      - performance.md
      - simulations.md
      - colocalization.md
      - real-data.md
  - For contributors:
      - architecture.md
      - contributing.md

validation:
  omitted_files: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_symbol_type_toc: true
