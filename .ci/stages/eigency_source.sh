# eigency has no wheel for Linux aarch64 or Intel macOS. There, pip builds it with nothing but a
# compiler, and the result must hold the headers and licences of the published wheels.
python=$(python3 -c 'import sys; print(sys.executable)')
requirement=$(grep -o 'eigency==[0-9.]*' pyproject.toml)
mkdir "$scratch/bin"
for tool in as c++ cc g++ gcc ld; do
  ln -s "$(command -v $tool)" "$scratch/bin/"
done
PATH="$scratch/bin" CFLAGS=-O0 CXXFLAGS=-O0 "$python" -m pip install -q --no-deps --no-cache-dir \
  --no-compile --no-binary eigency --target "$scratch/built" "$requirement"
"$python" -m pip install -q --no-deps --no-compile --only-binary eigency \
  --target "$scratch/published" "$requirement"
ls "$scratch"/built/eigency/eigen/{Eigen/Core,COPYING.MPL2}
diff -r "$scratch"/{built,published}/eigency/eigen
