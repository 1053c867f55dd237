#pragma once

// The solvers' tolerances and tuned numbers. Sizes are relative: to a typical x, a typical cost, or
// what the comment names. docs/contributing.md derives the rules that use them.
namespace debiaslp::detail::tolerances {

/// Where the barrier method ends (stopping_rule.cpp).
namespace stop {

/// μ / r is the error in s, and r times this keeps it far below the debiasing's own error.
inline constexpr double kPenalizedGap = 1e-8;
/// However small r is, a smaller barrier part would vanish beside x in rounding.
inline constexpr double kLeastPenalizedGap = 1e-18;
/// A plain program's mean z s: enough to tell zeros from small positive entries.
inline constexpr double kPlainGap = 1e-12;
/// Times x / r: below this, rounding in b moves λ by more than the smallest s can resolve.
inline constexpr double kResolvableGap = 1e-29;
/// The cap on that, so that a tiny r is still solved as well as a plain program.
inline constexpr double kMostResolvableGap = 1e-14;
/// Under the log penalty, |z s / r − 1|: the same error in s as kPenalizedGap leaves.
inline constexpr double kCentred = 1e-8;
/// A warm start is disturbed at once, so it need only be roughly centred.
inline constexpr double kRoughlyCentred = 0.5;
/// A goal looser than this is a warm start, whose residuals may be as loose as its centring.
inline constexpr double kLooseGoal = 1e-6;

/// |b − Ax| and |c − Aᵀλ − s| beside their terms: what a regularized system reliably reaches.
inline constexpr double kResidual = 1e-10;
/// Times r: the residual must be invisible in the difference of the solutions at r and r / 2.
inline constexpr double kResidualBesideR = 1e-6;
/// But no tighter than a sum of some hundred terms can be.
inline constexpr double kLeastResidual = 1e-13;
/// The residual beside b, where a strong penalty has made x much larger than b.
inline constexpr double kResidualBesideB = 1e-9;
/// But no tighter than the rounding in such an x.
inline constexpr double kLeastInflatedResidual = 1e-14;
/// A row's terms count up to this multiple of b, so that a runaway x excuses no residual.
inline constexpr double kMostTermSize = 1e4;
/// The shares of the largest cost and of the largest λ whose rounding reaches every reduced cost.
inline constexpr double kLargestCostShare = 1e-3;
inline constexpr double kLargestDualShare = 1e-4;

/// A plain solution is distinct once z and s of every variable differ by this factor.
inline constexpr double kSeparation = 1e4;
/// And once the costs paid are this multiple of the gap, which gives the value ten digits.
inline constexpr double kPaidOverGap = 1e10;
/// Stands in for the costs paid where they are zero.
inline constexpr double kLeastPaid = 1e-10;

/// Where rounding stops all progress, this multiple of the tolerances is accepted.
inline constexpr double kStalledError = 100.0;
/// Steps without progress that count as a stall: fewer happen on the way to convergence too.
inline constexpr int kStalledSteps = 4;
/// A step makes progress if it leaves this share of the error; Newton steps do far better.
inline constexpr double kProgress = 0.5;
/// A residual that keeps this share of itself, step after step, is in a row whose pivot is lost.
inline constexpr double kStuck = 0.9;
/// After this many such steps with a dual residual, ρ is multiplied by kSoftening, which lets x
/// travel that much faster. Doing so more often than kSoftenings would leave D without a bound.
inline constexpr int kTravellingSteps = 2;
inline constexpr double kSoftening = 1e-2;
inline constexpr int kSoftenings = 2;
/// Some steps before pivots are lost, and after x has nearly arrived.
inline constexpr double kNearEnd = 1e5;
/// This many steps in a row that are this short, and raise μ, are the mark of an infeasible
/// program. Only a quick attempt ends there, since a feasible one may yet recover.
inline constexpr int kBlockedSteps = 8;
inline constexpr double kBlockedLength = 0.1;
/// An error this far inside the tolerances is rounding, and its fall is no progress.
inline constexpr double kNegligibleError = 1e-4;
/// μ this far below its goal, without convergence, will soon underflow.
inline constexpr double kCollapsedGap = 1e-24;
/// Growth of μ that shows a plain program to have no solution.
inline constexpr double kPlainDivergence = 1e10;
/// A penalized program has one, so only the approach of overflow ends it.
inline constexpr double kPenalizedDivergence = 1e50;

}  // namespace stop

/// The attempts at one program (barrier.cpp).
namespace attempt {

/// A warm start that takes longer than a usual cold solve is given up for one.
inline constexpr int kWarmSteps = 60;
/// Several times what a solvable program takes, with and without the predictor.
inline constexpr int kColdSteps = 150;
inline constexpr int kCautiousSteps = 500;
/// ρ in units of cost / x. The first barely slows convergence. The second steadies an
/// ill-conditioned system, and the third suits one whose x must travel far.
inline constexpr double kRegularization = 1e-12;
inline constexpr double kStrongRegularization = 1e-8;
inline constexpr double kWeakRegularization = 1e-13;
/// ρ grows by this when the last steps are repeated. A hundredth of it still loses pivots on
/// Netlib's pilot, and a hundred times it holds x back.
inline constexpr double kStiffening = 1e4;
/// Those last steps are about ten.
inline constexpr int kStiffenedSteps = 30;
/// A network's solve at r / 2 starts where the one at r had lowered μ to this share. The steps up
/// to there serve to meet the new b, and after it the two paths part.
inline constexpr double kWaypointFall = 0.3;
/// Steps share one update of the background while μ is above this share of r, where their error is
/// below the barrier's.
inline constexpr double kInexactGap = 1e-2;

}  // namespace attempt

/// One predictor-corrector step (step.cpp, iterate.cpp).
namespace step {

/// A step aims this far below the final μ, so that a slightly short one still arrives.
inline constexpr double kOvershoot = 0.1;
/// A cautious step lowers μ to kCautiousFall only after a step this long; else it is centred.
inline constexpr double kLongStep = 0.8;
inline constexpr double kCautiousFall = 0.2;
/// The second-order term of a prediction shorter than 1 / this is scaled down: it overshoots.
inline constexpr double kSecondOrderTrust = 10.0;
/// The share of the way to the boundary. A short step is a sign of trouble and takes the least; a
/// full one gains kFractionGain; the last steps take the most, to converge faster than linearly.
inline constexpr double kLeastFraction = 0.8;
inline constexpr double kFractionGain = 0.19;
inline constexpr double kMostFraction = 0.9999;
/// After a shorter step, the direction is too poor for z to follow it all the way. Doing so stalls
/// flows whose costs span many orders of magnitude.
inline constexpr double kLeastForWholeStep = 0.1;
/// A fixed share that keeps cautious steps well inside.
inline constexpr double kCautiousFraction = 0.9;
/// No z s falls below this share of the target, since one such variable blocks the next step.
inline constexpr double kLeastProduct = 0.01;

}  // namespace step

/// The last step of a network under a tiny r (Iterate::polish).
namespace polish {

/// Below this r, rounding in λ times D exceeds the residual's tolerance.
inline constexpr double kTinyR = 1e-5;
/// Each round of refinement gains several digits.
inline constexpr int kRounds = 4;
/// The residual that is left is the rounding in Ax itself.
inline constexpr double kResidual = 1e-14;
/// Beyond this relative change, a variable's linear model says nothing.
inline constexpr double kLongestChange = 0.5;
/// The second-order error that the step may leave, well below stop::kPenalizedGap.
inline constexpr double kCurvatureError = 1e-10;

}  // namespace polish

/// Cold starts (start.cpp).
namespace start {

/// Mehrotra's shifts: past the most negative entry, then by a share of the gap to balance z and s.
inline constexpr double kShift = 1.5;
inline constexpr double kBalance = 0.5;
/// z and s start at least this far inside, since least squares may end on the boundary.
inline constexpr double kLeastInside = 1e-3;
/// Rounding in c − Aᵀλ may hide a reduced cost that is positive but tiny.
inline constexpr double kLeastReducedCost = 1e-15;
/// z starts at this multiple of b spread over the variables: too large costs less than too small.
inline constexpr double kExcess = 10.0;

}  // namespace start

}  // namespace debiaslp::detail::tolerances
