#include "sampling/reconciler.hpp"

#include "sampling/rounding.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// An imbalance of more standard errors than this is a mistake in the data or in the model.
constexpr double kFarImbalance = 6.0;
// Relative to its terms, an imbalance that needs no correction: the solvers allow it.
constexpr double kExactNetwork = 1e-7;
constexpr double kExactProgram = 1e-13;
// A mass this many standard errors from zero is never drawn as zero, so it can give way.
constexpr double kClearOfZero = 4.0;

/// How far the data may miss one balance.
struct Imbalance {
  double terms = 0.0;
  double gaussian_variance = 0.0;
  double gaussian_independent = 0.0;  // the variance if the entries were independent
  double sampled_variance = 0.0;
  double rounding_variance = 0.0;  // the part of sampled_variance that rounding explains
  double rounding = 0.0;           // the most that rounding moves the estimate
  std::vector<int> inexact_parts;

  Imbalance(const SparseVector& balance, const std::vector<Part>& parts, int size) {
    Vector whole(size, 0.0);
    add_scaled(balance, 1.0, whole.data());
    for (int index = 0; index < length(parts); ++index) {
      if (add(parts[index].sampler(), parts[index].gather(whole))) inexact_parts.push_back(index);
    }
  }

  /// True if the part may be at fault.
  bool add(const Sampler& part, const Vector& weights) {
    double size = 0.0;
    double independent = 0.0;
    double steps = 0.0;
    double squared_steps = 0.0;
    for (int i = 0; i < length(weights); ++i) {
      const double weight = std::abs(weights[i]);
      if (weight == 0.0) continue;
      size += weight * (std::abs(part.estimate[i]) + part.standard_error[i]);
      independent += std::pow(weight * part.standard_error[i], 2);
      steps += weight * part.rounding_step;
      squared_steps += std::pow(weight * part.rounding_step, 2);
    }
    terms += size;
    if (independent == 0.0) return false;
    const double variance = part.variance_of(weights.data());
    rounding += steps / 2 + kStoredPrecision * size;
    if (part.is_gaussian()) {
      gaussian_variance += variance;
      gaussian_independent += independent;
    } else {
      sampled_variance += variance;
      // A supplied draw is one rounded row, and not a mean of many.
      const double rows = part.supplied_draws > 0 ? 1.0 : part.observations;
      rounding_variance += squared_steps / rows + std::pow(kStoredPrecision * size, 2);
    }
    return part.is_gaussian() || steps > 0.0 || variance > std::pow(kExactProgram * size, 2);
  }

  double standard_error() const { return std::sqrt(gaussian_variance + sampled_variance); }
  bool is_sampled_apart() const { return sampled_variance > rounding_variance; }
  bool is_rounding(double excess) const {
    const double leak = std::min(gaussian_variance, kKeptShare * gaussian_independent);
    return !is_sampled_apart() &&
           std::abs(excess) <= kFarImbalance * std::sqrt(leak + sampled_variance) + rounding;
  }
};

SparseMatrix gaussian_root(const std::vector<Part>& parts, int size) {
  SparseMatrix root(size);
  for (const Part& part : parts) {
    if (!part.sampler().is_gaussian()) continue;
    part.sampler().visit_root([&](View<Entry> column) { root.append_column(part.placed(column)); });
  }
  return root;
}

/// Independent errors for the entries of the chosen parts.
SparseMatrix spreading_root(const std::vector<Part>& parts, const Mask& chosen, bool are_masses,
                            int size) {
  SparseMatrix root(size);
  for (const int index : indices_of(chosen)) {
    const Sampler& part = parts[index].sampler();
    SparseVector noisy;
    SparseVector clear;
    for (int i = 0; i < length(part.estimate); ++i) {
      const Entry entry{parts[index].rows[i], part.standard_error[i]};
      if (entry.value == 0.0) continue;
      noisy.push_back(entry);
      if (are_masses && part.estimate[i] > kClearOfZero * entry.value) clear.push_back(entry);
    }
    for (const Entry& entry : clear.empty() ? noisy : clear) root.append_column({&entry, 1});
  }
  return root;
}

void require_explained(const Model& model, const SparseVector& balance,
                       const std::vector<Part>& parts, double excess) {
  const Imbalance found(balance, parts, model.constraints);
  if (std::abs(excess) <= kFarImbalance * found.standard_error() + found.rounding) return;
  std::vector<int> rows;
  for (const Entry& weight : balance) rows.push_back(weight.index);
  const std::string cause =
      text("data must balance over the rows ", listing(rows), ", but is off by ", std::abs(excess),
           ". That is far beyond its standard error of ", found.standard_error(), ". ");
  if (!model.is_network() || length(rows) < model.constraints) {
    throw InfeasibleError("No x is feasible: " + cause +
                              "Correct the values or their errors, or relax one of those rows.",
                          rows);
  }
  throw InputError(cause + "Correct the values or their errors. " + model.imbalance_remedy(), rows);
}

void require_balanced_rows(const Model& model, const std::vector<SparseVector>& balances,
                           const std::vector<Part>& parts) {
  SparseVector all;
  for (const SparseVector& balance : balances)
    all.insert(all.end(), balance.begin(), balance.end());
  const Imbalance total(all, parts, model.constraints);
  if (!total.is_sampled_apart()) return;
  if (total.gaussian_variance > kKeptShare * total.gaussian_independent) return;
  for (const Part& part : parts) {
    if (part.sampler().supplied_draws == 0) continue;
    throw InputError(
        "data has rows that do not balance: in each row of Replicates or Samples, net flows must "
        "sum to zero and a marginal to one mass. For a marginal, divide each row by its sum.");
  }
  throw InputError(
      "data has rows that do not balance: in each row, net flows must sum to zero and a marginal "
      "to one mass. Pass Gaussian(rows.mean(axis=0), np.cov(rows.T) / len(rows)) if the rows are "
      "independent and the differences are errors of measurement. " +
      model.imbalance_remedy());
}

}  // namespace

Reconciler::Reconciler(const Model& model, const std::vector<Part>& parts, Vector& b,
                       Context& context)
    : balances_(model.balances(context)) {
  if (model.is_network()) require_balanced_rows(model, balances_, parts);
  conditioning_.emplace(balances_, gaussian_root(parts, length(b)), context);

  const Vector origin = model.balanced_rhs();
  Vector conditioned = b;
  conditioning_->balance(conditioned, origin);
  std::vector<SparseVector> kept;
  Mask rounded(parts.size(), 0);
  bool is_off = false;
  for (int index = 0; index < length(balances_); ++index) {
    context.check();
    const SparseVector& weights = balances_[index];
    const bool is_conditioned = conditioning_->keeps(index);
    const double excess =
        dot(weights, (is_conditioned ? b : conditioned).data()) - dot(weights, origin.data());
    double terms = 0.0;
    for (const Entry& weight : weights) terms += std::abs(weight.value * b[weight.index]);
    const bool misses =
        std::abs(excess) > (model.is_network() ? kExactNetwork : kExactProgram) * terms;
    if (is_conditioned) {
      if (misses) require_explained(model, weights, parts, excess);
    } else {
      const Imbalance found(weights, parts, length(b));
      // Any other imbalance is real, and the solver reports it.
      if (!found.is_rounding(excess)) continue;
      if (misses || found.standard_error() > kExactProgram * found.terms) {
        for (const int part : found.inexact_parts) rounded[part] = 1;
      }
    }
    kept.push_back(weights);
    is_off = is_off || misses;
  }
  const bool are_masses = model.is_network() && model.ends(0).head_sign > 0.0;
  spreading_.emplace(kept, spreading_root(parts, rounded, are_masses, length(b)), context);
  if (!is_off) return;

  const Vector measured = b;
  balance(b, origin);
  for (int row = 0; are_masses && row < length(b); ++row) {
    if (b[row] >= 0.0 || measured[row] < 0.0) continue;
    throw InputError(text("data does not balance, and the correction takes the mass at row ", row,
                          " below zero. Pass a variance of 0 for a mass that is known to be zero."),
                     {row});
  }
}

void Reconciler::pull_back(Vector& weights) const {
  spreading_->pull_back(weights);
  conditioning_->pull_back(weights);
}

void Reconciler::balance(Vector& b, View<double> origin) const {
  conditioning_->balance(b, origin);
  spreading_->balance(b, origin);
}

}  // namespace debiaslp::detail
