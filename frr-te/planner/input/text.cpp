// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/text.h"

#include "core/table.h"
#include "planner/cli/console.h"
#include "planner/cli/files.h"

#include <fmt/core.h>
#include <iconv.h>
#include <unicode/translit.h>
#include <unicode/ucnv.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

namespace frrte::planner {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::string read_bytes(const TextFile &file)
{
    const auto close = [](std::FILE *stream) { return stream == stdin ? 0 : std::fclose(stream); };
    const std::unique_ptr<std::FILE, decltype(close)> stream(
        file.path == "-" ? stdin : std::fopen(file.path.c_str(), "rb"), close);
    if (!stream)
        file.refuse(0, std::strerror(errno));

    std::string bytes;
    std::array<char, 65536> block{};
    while (const std::size_t size = std::fread(block.data(), 1, block.size(), stream.get())) {
        bytes.append(block.data(), size);
        if (bytes.size() > max_file_bytes)
            file.refuse(0, fmt::format("larger than the limit of {} MiB", max_file_bytes >> 20));
    }
    if (std::ferror(stream.get()) != 0)
        file.refuse(0, std::strerror(errno));
    return bytes;
}

void refuse_archives(const TextFile &file, std::string_view bytes)
{
    if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        file.refuse(0, "a spreadsheet or an archive, not text; save the sheet as CSV");
    if (bytes.starts_with("\x1F\x8B"))
        file.refuse(0, "compressed with gzip; unpack it first");
}

// By a byte-order mark, by the zero bytes of UTF-16 without one, or by an XML declaration.
std::string marked_encoding(std::string_view bytes)
{
    UErrorCode status = U_ZERO_ERROR;
    if (const char *marked =
            ucnv_detectUnicodeSignature(bytes.data(), bytes.size(), nullptr, &status))
        return marked;
    if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
        return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    if (bytes.starts_with("<?xml")) {
        const auto words =
            split(bytes.substr(0, std::min<std::size_t>(bytes.find('>'), 200)), " =\"'");
        const auto key = std::find(words.begin(), words.end(), "encoding");
        if (words.end() - key >= 2 && !lower_case(key[1]).starts_with("utf"))
            return std::string(key[1]);
    }
    return "";
}

// False at the first byte that is not of this encoding, with the text before it in `file`.
bool decode(std::string &bytes, const std::string &encoding, TextFile &file)
{
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
        file.refuse(0, fmt::format("unknown encoding {}; see `iconv --list`", cited(encoding)));
    file.text.resize(3 * bytes.size()); // no byte grows to more
    char *input = bytes.data();
    char *output = file.text.data();
    std::size_t input_left = bytes.size();
    std::size_t output_left = file.text.size();
    iconv(converter, &input, &input_left, &output, &output_left);
    file.text.resize(file.text.size() - output_left);
    iconv_close(converter);
    return input_left == 0;
}

// A capture of a terminal has them.
std::string without_colour_codes(std::string_view text)
{
    std::string plain;
    for (auto at = text.find("\033["); at != npos; at = text.find("\033[")) {
        plain += text.substr(0, at);
        text.remove_prefix(
            std::min(text.find_first_not_of("0123456789;?", at + 2), text.size() - 1) + 1);
    }
    return plain.append(text);
}

void normalize(std::string &text)
{
    // Marks also turn up inside files that were joined with cat.
    text = replaced(replaced(text, utf8_mark, ""), "\r\r\n", "\n");
    text = without_colour_codes(replaced(text, "\r\n", "\n"));
    std::replace(text.begin(), text.end(), '\r', '\n');
    // The fences round a block that was copied from Markdown.
    if (text.starts_with("```") && trimmed(text).ends_with("\n```"))
        text = text.substr(text.find('\n'), text.rfind("```") - text.find('\n'));
    if (text.ends_with('\x1A')) // the end-of-file mark of DOS
        text.pop_back();
}

} // namespace

std::size_t TextFile::line_at(std::size_t offset) const
{
    const std::string_view before = std::string_view(text).substr(0, offset);
    return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

std::string TextFile::where(std::size_t line) const
{
    return line == 0 ? path : fmt::format("{}:{}", path, line);
}

void TextFile::refuse(std::size_t line, std::string_view cause) const
{
    throw InputError(fmt::format("{}: {}", where(line), cause));
}

void SkippedLines::report() const
{
    if (count_ > 0)
        warn(fmt::format("{}: left out {} {}{}", file_.where(first_), count_,
                         count_ == 1 ? one_ : several_,
                         count_ > 1 && first_ > 0 ? ", the first on this line" : ""));
}

TextFile read_text_file(const std::string &path, const InputSettings &settings)
{
    TextFile file{path, ""};
    std::string bytes = read_bytes(file);
    remember_input(path);
    refuse_archives(file, bytes);

    const std::string marked = marked_encoding(bytes);
    std::string encoding = marked.empty() ? "UTF-8" : marked;
    bool is_decoded = decode(bytes, encoding, file);
    if (!is_decoded && marked.empty() && !settings.encoding.empty()) {
        encoding = settings.encoding;
        is_decoded = decode(bytes, encoding, file);
    }
    normalize(file.text);

    if (const std::size_t zero = file.text.find('\0'); zero != std::string::npos)
        file.refuse(file.line_at(zero), "holds a zero byte, so it is not a text file");
    if (!is_decoded)
        file.refuse(file.line_at(file.text.size()),
                    fmt::format("not valid {}{}", encoding,
                                marked.empty() ? "; name the file's encoding, as in "
                                                 "--encoding windows-1252"
                                               : ""));
    if (trimmed(file.text).empty())
        file.refuse(0, "the file is empty");
    return file;
}

std::string with_plain_spaces(std::string_view text)
{
    return replaced(text, "\u00A0", " ");
}

std::string_view trimmed(std::string_view text)
{
    constexpr std::array spaces{" "sv, "\t"sv, "\n"sv, "\u00A0"sv, "\u200B"sv, "\u202F"sv};
    for (std::size_t size = 0; size != text.size();) {
        size = text.size();
        for (const std::string_view space : spaces) {
            if (text.starts_with(space))
                text.remove_prefix(space.size());
            if (text.ends_with(space))
                text.remove_suffix(space.size());
        }
    }
    return text;
}

std::string lower_case(std::string_view text)
{
    std::string lower(text);
    for (char &character : lower)
        if (character >= 'A' && character <= 'Z')
            character = static_cast<char>(character - 'A' + 'a');
    return lower;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to)
{
    std::string result;
    for (auto at = text.find(from); at != npos; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators)
{
    std::vector<std::string_view> parts;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find_first_of(separators), text.size());
        if (end > 0)
            parts.push_back(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return parts;
}

std::vector<std::string_view> lines_of(std::string_view text)
{
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        lines.push_back(text.substr(0, text.find('\n')));
        text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
    }
    return lines;
}

std::string without_accents(std::string_view text)
{
    // ICU takes a while to load its rules.
    if (std::ranges::all_of(text, [](char byte) { return (byte & 0x80) == 0; }))
        return std::string(text);
    UErrorCode status = U_ZERO_ERROR;
    static const std::unique_ptr<icu::Transliterator> to_ascii(
        icu::Transliterator::createInstance("Latin-ASCII", UTRANS_FORWARD, status));
    auto letters = icu::UnicodeString::fromUTF8(text);
    to_ascii->transliterate(letters);
    std::string plain;
    return letters.toUTF8String(plain);
}

bool is_one_of(std::string_view word, Words words)
{
    return std::ranges::find(words, word) != words.end();
}

std::string listed(const std::vector<std::string> &items)
{
    constexpr std::size_t most = 40;
    std::string text;
    for (std::size_t at = 0; at < std::min(items.size(), most); ++at)
        text.append(at == 0 ? "" : at + 1 == items.size() ? " and " : ", ").append(items[at]);
    return items.size() > most ? fmt::format("{} and {} more", text, items.size() - most) : text;
}

std::string cited(std::string_view text)
{
    std::size_t size = std::min<std::size_t>(text.size(), 60);
    while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80)
        --size;
    return fmt::format("'{}{}'", printable(text.substr(0, size)), size < text.size() ? "..." : "");
}

std::string counted(std::size_t count, std::string_view noun)
{
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string base_name(const std::string &path)
{
    return path == "-" ? "standard input" : path.substr(path.rfind('/') + 1);
}

} // namespace frrte::planner
