#include "inference/bootstrap/moments.hpp"

#include <debiaslp/limits.hpp>

namespace debiaslp::detail {
namespace {

constexpr double kBase = 0x1p30;
static_assert(limits::kResamples * kBase <= 0x1p53, "Sums of digits must be exact.");

/// `value` lies in (−1, 1).
template <std::size_t kDigits>
void add_digits(double value, double (&sums)[kDigits]) {
  for (double& sum : sums) {
    value *= kBase;
    const double digit = static_cast<int>(value);
    sum += digit;
    value -= digit;
  }
}

}  // namespace

void Moments::Sums::drop_digit() {
  *this = {scale / kBase, {0.0, values[0]}, {0.0, 0.0, squares[0]}};
}

void Moments::add(const double* values) {
  for (Sums& sums : sums_) {
    const double value = *values++;
    if (value == 0.0) continue;
    while (std::abs(value) * sums.scale >= 1.0) sums.drop_digit();
    const double scaled = value * sums.scale;
    add_digits(scaled, sums.values);
    add_digits(scaled * scaled, sums.squares);
  }
}

double Moments::standard_deviation(int series, int total) const {
  if (total < 2) return kInfinity;
  const auto& [scale, values, squares] = sums_[series];
  const double sum = (values[0] + values[1] / kBase) / kBase;
  const double square_sum = (squares[0] + (squares[1] + squares[2] / kBase) / kBase) / kBase;
  return std::sqrt(std::max(0.0, (square_sum - sum * sum / total) / (total - 1))) / scale;
}

void Moments::write(Vector& out) const {
  for (const auto& [scale, values, squares] : sums_) {
    out.insert(out.end(), {scale, values[0], values[1], squares[0], squares[1], squares[2]});
  }
}

Moments::Sums Moments::read(Reader& in) {
  const double* at = in.take(sizeof(Sums) / sizeof(double));
  if (!(at[0] > 0.0 && at[0] <= Sums().scale)) Reader::reject();
  return {at[0], {at[1], at[2]}, {at[3], at[4], at[5]}};
}

void Moments::merge(Reader& in) {
  for (Sums& own : sums_) {
    Sums other = read(in);
    while (own.scale > other.scale) own.drop_digit();
    while (other.scale > own.scale) other.drop_digit();
    for (const int k : {0, 1}) own.values[k] += other.values[k];
    for (const int k : {0, 1, 2}) own.squares[k] += other.squares[k];
  }
}

void Moments::skip(Reader& in) const {
  for (std::size_t left = sums_.size(); left > 0; --left) read(in);
}

}  // namespace debiaslp::detail
