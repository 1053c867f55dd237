#pragma once

#include <vector>

namespace debiaslp::detail {

/// Items 0, 1, … in one linked list for each count. −1 ends a list.
class CountLists {
 public:
  CountLists(int items, int largest_count)
      : first_(largest_count + 1, -1), next_(items, -1), previous_(items, -1), count_(items, -1) {}

  int first(int count) const { return first_[count]; }
  int next(int item) const { return next_[item]; }
  bool contains(int item) const { return count_[item] >= 0; }

  void remove(int item) {
    if (!contains(item)) return;
    (previous_[item] < 0 ? first_[count_[item]] : next_[previous_[item]]) = next_[item];
    if (next_[item] >= 0) previous_[next_[item]] = previous_[item];
    count_[item] = -1;
  }

  /// An item with a count of 0 is in no list.
  void place(int item, int count) {
    remove(item);
    if (count == 0) return;
    count_[item] = count;
    previous_[item] = -1;
    next_[item] = first_[count];
    if (next_[item] >= 0) previous_[next_[item]] = item;
    first_[count] = item;
  }

 private:
  std::vector<int> first_;
  std::vector<int> next_;
  std::vector<int> previous_;
  std::vector<int> count_;
};

}  // namespace debiaslp::detail
