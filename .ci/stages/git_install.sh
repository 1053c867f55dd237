# pip install from a git URL, which takes the last commit, on the newest Python and NumPy.
new_environment 3.13 "$scratch/user"
export PATH="$scratch/user/bin:$PATH"
CCACHE_BASEDIR=$(dirname "$scratch") pip install -q --config-settings=build-dir=build/wheel "git+file://$root"
python scripts/check_installed.py

# The tests that exercise the boundary with NumPy.
pip install -q --no-compile pandas pytest scipy
pytest -q -p no:cacheprovider tests/core/test_{input_forms,input_errors,odd_input}.py \
  tests/shipping/test_{pickling,infer_many}.py
