#pragma once

#include <debiaslp/bounds.hpp>
#include <debiaslp/build_info.hpp>
#include <debiaslp/compare.hpp>
#include <debiaslp/error.hpp>
#include <debiaslp/infer.hpp>
#include <debiaslp/limit_law.hpp>
#include <debiaslp/limits.hpp>
#include <debiaslp/solve.hpp>
#include <debiaslp/wasserstein.hpp>
