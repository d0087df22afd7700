// SPDX-License-Identifier: GPL-2.0-or-later
// A TE database as a router prints it: nodes and their links, each with values after labels, as in
// "TE Metric:10, IGP Metric:10". Indentation tells which lines are whose.
#pragma once

#include "planner/input/formats/adjacencies.h"

namespace frrte::planner {

// The lines of one node or link. What stands further in is another block's, and has no say here.
class PrintedBlock {
public:
    struct Line {
        std::size_t number = 0;
        std::string text;
        std::string inner; // the lines further in below it, joined by commas
    };

    PrintedBlock(const TextFile &file, Line first) : file_(&file), lines_{std::move(first)} {}
    void add(Line line) { lines_.push_back(std::move(line)); }
    void add_inner(std::string_view text) { lines_.back().inner.append(", ").append(text); }

    const Line &first() const { return lines_.front(); }

    // What follows the first of these labels and its colon, up to the next comma. A label starts a
    // line or follows a comma, and matches in any case, with underscores for spaces.
    std::optional<std::string> value(Words labels) const;
    // The same to the end of the line, with the lines further in. Empty without such a label.
    std::string list(Words labels) const;

    std::uint32_t whole(Words labels) const;
    std::optional<Bandwidth> bandwidth(Words labels) const;
    // Sets the addresses of a link.
    void read_ends(Words local, Words remote, Adjacencies::Adjacency &adjacency) const;

private:
    struct Field {
        const Line *line;
        std::string_view rest; // of the line, after the colon
    };
    std::optional<Field> find(Words labels) const;
    [[noreturn]] void refuse(Words labels, std::string_view expected) const;

    const TextFile *file_;
    std::vector<Line> lines_;
};

struct PrintedNode {
    PrintedBlock block;
    std::vector<PrintedBlock> links;
};

// By how their first lines start, in lower case. A prompt ends the database.
std::vector<PrintedNode> printed_nodes(const TextFile &file, std::string_view node_start,
                                       std::string_view link_start);

// The IPv4 address in "10.0.0.1" or "paris.00(10.0.0.1)(2001:db8::1)".
std::optional<Address> ipv4_in(std::string_view text);

} // namespace frrte::planner
