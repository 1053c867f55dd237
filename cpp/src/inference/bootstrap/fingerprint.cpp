#include "inference/bootstrap/fingerprint.hpp"

#include <cstring>

#include "inference/linear_map.hpp"

namespace debiaslp::detail {
namespace {

class Hash {
 public:
  void add_bits(std::uint64_t bits) { state_ = scramble(state_ ^ bits); }
  void add(double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    add_bits(bits);
  }
  void add_all(std::initializer_list<double> values) {
    for (const double value : values) add(value);
  }
  void add(const Vector& values) {
    add(length(values));
    for (const double value : values) add(value);
  }
  double result() const { return static_cast<double>(state_ >> 12); }

 private:
  std::uint64_t state_ = 0;
};

void add_model(const Model& model, Hash& hash) {
  hash.add(model.cost);
  SparseVector column;
  for (int j = 0; j < model.variables(); ++j) {
    hash.add_all({model.lower(j), model.upper(j)});
    model.column(j, column);
    for (const Entry& entry : column) hash.add_all({1.0 * entry.index, entry.value});
  }
  for (int row = 0; row < model.constraints; ++row) hash.add(model.is_inequality(row) ? 1.0 : 0.0);
}

// One draw tells samplers apart that have the same estimate and standard errors.
void add_data(const Resampler& data, Hash& hash) {
  Random random(0, 0);
  for (const Part& part : data.parts()) {
    const Sampler& sampler = part.sampler();
    Vector draw(sampler.estimate.size());
    sampler.draw(random, draw.data());
    hash.add(sampler.estimate);
    hash.add(sampler.standard_error);
    hash.add(draw);
    for (const int row : part.rows) hash.add(row);
  }
}

// A linear map is known by its image of a random x.
void add_functionals(const LinearMap& map, Hash& hash) {
  Random random(0, 1);
  Vector x(map.inputs());
  for (double& value : x) value = random.uniform();
  Vector image(map.outputs());
  map.apply(x, image.data());
  hash.add(image);
}

}  // namespace

double fingerprint(const Estimate& estimate) {
  const InferOptions& options = estimate.options;
  Hash hash;
  add_model(estimate.model(), hash);
  add_data(estimate.data, hash);
  if (options.functionals) add_functionals(options.functionals->map(), hash);
  for (const char letter : options.penalty->name()) hash.add(letter);
  hash.add_all({options.penalty->value(-2.0), options.r.value_or(-1.0),
                options.cost_scale.value_or(-1.0), options.confidence_level});
  for (const int setting :
       {static_cast<int>(options.method), options.n_resamples, static_cast<int>(options.entrywise),
        static_cast<int>(estimate.projects())}) {
    hash.add(setting);
  }
  hash.add_bits(options.seed);
  return hash.result();
}

}  // namespace debiaslp::detail
