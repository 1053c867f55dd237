# The manual as a site. A broken link, a page outside the menu or a malformed docstring fails it.
new_environment 3.11 "$scratch/tools"
"$scratch/tools/bin/pip" install -q --no-compile -r .ci/site.txt
"$scratch/tools/bin/mkdocs" build --strict
