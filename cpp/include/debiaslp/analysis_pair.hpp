#pragma once

#include <debiaslp/infer.hpp>
#include <string>
#include <utility>
#include <vector>

namespace debiaslp {

/// The two analyses behind `compare` or `bounds`. One thread at a time may use it.
class AnalysisPair {
 public:
  /// To share out the replicates of each, as for any Analysis.
  Analysis& first() { return analyses_[0]; }
  Analysis& second() { return analyses_[1]; }

  /// Adds the replicates that are missing, to both in turn. If it throws, those that finished
  /// stay added.
  void run(const Control& control = {});

 protected:
  /// The arguments of one analysis. Its errors and findings begin with `name`.
  struct Side {
    std::string name;
    Problem problem;
    Dataset data;
    InferOptions options;
  };

  AnalysisPair(const std::vector<Side>& sides, const Control& control);

  const Analysis& analysis(int side) const { return analyses_[side]; }
  std::pair<Fit, Fit> fits(const Control& control) const;
  /// A finding that both fits have is listed once, without a name.
  std::vector<Finding> findings_of(const Fit& first, const Fit& second) const;

 private:
  std::vector<Analysis> analyses_;
  std::vector<std::string> names_;
};

}  // namespace debiaslp
