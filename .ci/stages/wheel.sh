# sdist → wheel → clean environment, on the oldest Python and NumPy. Then the Python tests again,
# against that wheel and on the baseline kernels.
new_environment 3.10 "$scratch/tools"
"$scratch/tools/bin/pip" install -q --no-compile auditwheel build patchelf
export PATH="$scratch/tools/bin:$PATH"
CCACHE_BASEDIR=$(dirname "$scratch") python -m build --outdir "$scratch/dist" -Cbuild-dir=build/wheel
auditwheel repair --wheel-dir "$scratch/wheelhouse" "$scratch"/dist/*.whl
wheel=$(echo "$scratch"/wheelhouse/*.whl)
[ "$(stat -c %s "$wheel")" -lt 5000000 ]

new_environment 3.10 "$scratch/user"
export PATH="$scratch/user/bin:$PATH"
pip install -q -c .ci/oldest.txt "$wheel"
python scripts/check_installed.py

pip install -q --no-compile -c .ci/oldest.txt "${wheel}[test]"
DEBIASLP_ISA=baseline pytest -q -m "not docs" -p no:cacheprovider
