// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/suite.h"

#include <cstdio>
#include <cstdlib>
#include <vector>

#include <sys/mman.h>
#include <utility>

namespace frrte::test {
namespace {

// Only there to end a hang: no test measures speed.
constexpr double timeout_seconds = 600;

std::vector<const TTest *> &all_tests()
{
    static std::vector<const TTest *> tests;
    return tests;
}

// Each test has a process of its own, and Check would count one that is skipped as passed.
int &skipped_tests()
{
    static void *const shared =
        mmap(nullptr, sizeof(int), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return *static_cast<int *>(shared);
}

} // namespace

bool add_test(const TTest *test)
{
    all_tests().push_back(test);
    return true;
}

std::optional<std::filesystem::path> outside_data(const std::string &relative_path)
{
    const char *folder = std::getenv("FRR_TE_DATA");
    if (folder && std::filesystem::exists(std::filesystem::path(folder) / relative_path))
        return std::filesystem::path(folder) / relative_path;
    static std::string last_skipped;
    if (std::exchange(last_skipped, tcase_name()) != tcase_name())
        ++skipped_tests();
    std::printf("SKIP %s: FRR_TE_DATA does not hold %s\n", tcase_name(), relative_path.c_str());
    std::fflush(stdout);
    return std::nullopt;
}

} // namespace frrte::test

int main(int, char **argv)
{
    Suite *suite = suite_create(argv[0]);
    for (const TTest *test : frrte::test::all_tests()) {
        TCase *test_case = tcase_create(test->name);
        tcase_set_timeout(test_case, frrte::test::timeout_seconds);
        tcase_add_test(test_case, test);
        suite_add_tcase(suite, test_case);
    }

    SRunner *runner = srunner_create(suite);
    const int &skipped = frrte::test::skipped_tests();
    srunner_run_all(runner, CK_SILENT);
    const int failed = srunner_ntests_failed(runner);
    if (failed > 0)
        srunner_print(runner, CK_NORMAL);
    std::printf("%d passed, %d failed, %d skipped\n", srunner_ntests_run(runner) - failed - skipped,
                failed, skipped);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
