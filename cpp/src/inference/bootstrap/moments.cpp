#include "inference/bootstrap/moments.hpp"

#include <debiaslp/limits.hpp>

namespace debiaslp::detail {

static_assert(limits::kResamples * kDigitBase <= 0x1p53, "Sums of digits must be exact.");

void Moments::Sums::drop_digit() {
  *this = {scale / kDigitBase, {0.0, values[0]}, {0.0, 0.0, squares[0]}};
}

Moments::Moments(int series) : series_(series), strips_(strips_for(series)) {
  for (DigitSums& strip : strips_) std::fill_n(strip.scale, kStrip, Sums().scale);
}

Moments::Sums Moments::get(int series) const {
  const auto& [scale, values, squares] = strips_[series / kStrip];
  const int k = series % kStrip;
  return {scale[k], {values[0][k], values[1][k]}, {squares[0][k], squares[1][k], squares[2][k]}};
}

void Moments::set(int series, const Sums& sums) {
  DigitSums& strip = strips_[series / kStrip];
  const int lane = series % kStrip;
  strip.scale[lane] = sums.scale;
  for (const int k : {0, 1}) strip.values[k][lane] = sums.values[k];
  for (const int k : {0, 1, 2}) strip.squares[k][lane] = sums.squares[k];
}

/// `values` starts at the strip `first`.
void Moments::add_strips(const double* values, int first, int last) {
  while (true) {
    const int done = kernels().add_digits(values, last - first, strips_.data() + first);
    first += done;
    if (first == last) return;
    values += done * kStrip;
    for (int lane = 0; lane < kStrip; ++lane) {
      Sums sums = get(first * kStrip + lane);
      while (std::abs(values[lane]) * sums.scale >= 1.0) sums.drop_digit();
      set(first * kStrip + lane, sums);
    }
  }
}

void Moments::add(const double* values) {
  const int whole = series_ / kStrip;
  add_strips(values, 0, whole);
  double rest[kStrip] = {};
  std::copy(values + whole * kStrip, values + series_, rest);
  add_strips(rest, whole, length(strips_));
}

double Moments::standard_deviation(int series, int total) const {
  if (total < 2) return kInfinity;
  const auto [scale, values, squares] = get(series);
  const double sum = (values[0] + values[1] / kDigitBase) / kDigitBase;
  const double square_sum =
      (squares[0] + (squares[1] + squares[2] / kDigitBase) / kDigitBase) / kDigitBase;
  return std::sqrt(std::max(0.0, (square_sum - sum * sum / total) / (total - 1))) / scale;
}

void Moments::write(Vector& out) const {
  for (int series = 0; series < series_; ++series) {
    const auto [scale, values, squares] = get(series);
    out.insert(out.end(), {scale, values[0], values[1], squares[0], squares[1], squares[2]});
  }
}

Moments::Sums Moments::read(Reader& in) {
  const double* at = in.take(sizeof(Sums) / sizeof(double));
  if (!(at[0] > 0.0 && at[0] <= Sums().scale)) Reader::reject();
  return {at[0], {at[1], at[2]}, {at[3], at[4], at[5]}};
}

void Moments::merge(Reader& in) {
  for (int series = 0; series < series_; ++series) {
    Sums own = get(series);
    Sums other = read(in);
    while (own.scale > other.scale) own.drop_digit();
    while (other.scale > own.scale) other.drop_digit();
    for (const int k : {0, 1}) own.values[k] += other.values[k];
    for (const int k : {0, 1, 2}) own.squares[k] += other.squares[k];
    set(series, own);
  }
}

void Moments::skip(Reader& in) const {
  for (int left = series_; left > 0; --left) read(in);
}

}  // namespace debiaslp::detail
