/* Added to the end of a report by test_html_report.c. It uses the table as a reader would, and
 * leaves what it saw as the document's only text. */
const seen = [];
const note = (name, value) => seen.push(`${name}: ${value};`);
const all = selector => [...document.querySelectorAll(selector)];
const headings = () => all("th").map(heading => heading.dataset.name);
const column = name => all("tbody tr[aria-rowindex]").map(row => row.cells[headings().indexOf(name)].textContent);
const sort = name => all("th button")[headings().indexOf(name)].click();
const count = () => document.getElementById("count").textContent;

function type(input, text) {
    input.value = text;
    input.dispatchEvent(new Event("input"));
}

function filter(name, text) {
    const input = all("thead input")[headings().indexOf(name)];
    type(input, text);
    note(`${name} ${text.replaceAll("<", "lt").replaceAll(">", "gt")}`, input.ariaInvalid === "true" ? "invalid" : count());
    type(input, "");
}

note("headings", headings());
note("count", count());
note("windowed", column("speedup").length < 100);
note("size", column("cache.page_size")[0]);
sort("speedup");
note("falling", column("speedup").slice(0, 2));
const scroller = document.getElementById("scroller");
scroller.scrollTop = scroller.scrollHeight;
scroller.dispatchEvent(new Event("scroll"));
note("last", column("speedup").slice(-2));
note("last in view", Math.abs(all("tbody tr[aria-rowindex]").at(-1).getBoundingClientRect().bottom -
                              scroller.getBoundingClientRect().bottom) < 20);
sort("speedup");
note("rising", column("speedup").slice(0, 2));
for (const text of [">1.5", ">=1 <2", "0.001..0.01", "!>1.5", ">fast"])
    filter("speedup", text);
for (const text of ["4KiB", "<=2k", "1 KiB, 8192"])
    filter("cache.page_size", text);
filter("workload", "=plain");
type(document.getElementById("search"), "<\/SCRIPT>");
note("search", count());
const hostile = document.querySelector("h1").textContent;
note("name", encodeURIComponent(hostile));
note("text everywhere", [column("workload")[0], document.title, ...all("dd, pre").map(each => each.textContent)]
    .every(text => text === hostile));
note("injected", all("img").length);
document.querySelector("#choices [name=mpki]").click();
note("chosen", headings().at(-1));
dispatchEvent(new Event("beforeprint"));
note("printed", count());

const ids = all("[id]").map(each => each.id);
note("repeated ids", ids.length - new Set(ids).size);
note("own symbols", all("use").map(use => use.closest("svg").contains(document.querySelector(use.href.baseVal))));
note("label", document.querySelector("svg text").textContent);
note("outside", all("[src], [*|href]").filter(each =>
    !/^(#|data:)/.test(each.getAttribute("href") ?? each.getAttribute("xlink:href") ?? "")).length +
    performance.getEntriesByType("resource").length);
document.documentElement.textContent = seen.join("\n");
