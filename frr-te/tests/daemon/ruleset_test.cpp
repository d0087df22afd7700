// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/ruleset.h"
#include "tests/suite.h"

using namespace frrte;
using namespace frrte::daemon;
using namespace frrte::steer;
using namespace frrte::fib;

namespace {

Element element(const char *prefix, std::optional<Dscp> dscp = {})
{
    return element_for(Entrance{Prefix::parse(prefix).value(), dscp});
}

} // namespace

TEST(longer_prefixes_are_tried_first)
{
    const std::string table =
        replace_table(Family::ip, {element("10.0.0.0/8").set, element("10.1.1.0/24").set});
    ck_assert_contains(table, "ip daddr & 255.255.255.0 @to_24 accept\n"
                              "ip daddr & 255.0.0.0 @to_8 accept\n");
    ck_assert(table.find("mark") == std::string::npos);
}

TEST(steered_packets_are_marked_and_counted_once)
{
    const std::string table =
        replace_table(Family::ip, {element("10.0.0.0/8").set, element("10.0.0.0/8", 46).set});
    ck_assert_contains(table, "ip dscp 46 ip daddr & 255.0.0.0 @dscp46_to_8 "
                              "meta mark set meta mark & 0x80ffffff | 0x6e000000 accept\n");
    ck_assert_contains(table, "meta mark & 0x40000000 != 0 accept\n"
                              "ip daddr & 255.0.0.0 @to_8 accept\n");
}

TEST(a_table_with_nothing_to_count_is_only_deleted)
{
    ck_assert_text_eq(replace_table(Family::netdev, {}),
                      "add table netdev mplsted\ndelete table netdev mplsted\n");
}

TEST(elements_are_grouped_by_set)
{
    ck_assert_text_eq(
        add_elements({element("10.0.0.0/8"), element("11.0.0.0/8"), element("10.1.1.0/24")}),
        "add element ip mplsted to_8 { 10.0.0.0, 11.0.0.0 }\n"
        "add element ip mplsted to_24 { 10.1.1.0 }\n");
    ck_assert_text_eq(delete_elements({element_for(Label{16})}),
                      "delete element netdev mplsted labels { 65536 }\n");
    ck_assert_text_eq(add_elements({}), "");
    ck_assert_uint_eq(label_of(element_for(last_label)), last_label);
}

TEST(the_mark_moves_to_other_bits)
{
    ck_assert_contains(replace_table(Family::ip, {element("10.0.0.0/8", 46).set}, {{4}}),
                       "meta mark set meta mark & 0xfffff80f | 0x6e0 accept\n");
}

TEST(a_packet_is_counted_by_its_prefix_or_else_by_its_deepest_stack)
{
    Set exception = element("10.1.0.0/16").set;
    exception.is_exception = true;
    ck_assert_contains(
        replace_table(Family::ip, {element("10.0.0.0/8").set, exception}, {.marks_counted = true}),
        "@not_to_16 accept\nip daddr & 255.0.0.0 @to_8 meta mark set meta mark | 0x40000000");

    const Element deep = element_for(3, {16, 17}, false);
    ck_assert_contains(replace_table(Family::egress, {deep.set, element_for(3, {}, true).set}),
                       "meta mark & 0x40000000 != 0 accept\n"
                       "meta oif 3 @nh,0,64 & 0xfffff000fffff000 @link3_all_2 accept\n"
                       "meta oif 3 meta rtclassid 0 @nh,0,32 & 0x00000100 @link3_routed_0 accept");
    ck_assert_text_eq(add_elements({deep}),
                      "add element netdev mplsted_egress link3_all_2 { 0x0001000000011000 }\n");
}
