site_name: fpjax
site_description: Closed-cup flash points of liquid mixtures
strict: true
hooks: [docs/site/hooks.py]
watch: [README.md, CONTRIBUTING.md, fpjax]
exclude_docs: |
  *.py
  *.pyc
  *.sh
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

# The site opens from disk, and loads nothing from the network.
theme:
  name: material
  font: false
  icon: { logo: material/fire }
  features: [content.code.copy, navigation.footer, navigation.sections, toc.integrate]
  palette: { primary: blue grey }
extra:
  generator: false
  polyfills: [site/iframe-worker.js]
extra_css: [site/style.css]

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

nav:
  - Overview: index.md
  - tutorial.md
  - How to:
      - results.md
      - products.md
      - cuts.md
      - hazard-classes.md
      - tables.md
      - screens.md
      - blend.md
      - replace.md
      - evaporate.md
      - design.md
      - fitting.md
      - pictures.md
      - solvents.md
      - data-files.md
      - python.md
      - clusters.md
  - Reference:
      - glossary.md
      - reference/commands.md
      - reference/functions.md
      - reference/columns.md
      - reference/warnings.md
      - reference/data-files.md
  - Background:
      - method.md
      - models.md
      - accuracy.md
      - speed.md
      - papers.md
      - data-sources.md
      - CONTRIBUTING.md
