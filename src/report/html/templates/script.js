"use strict";
/* The table. Only the rows in view are in the document, and every text goes in as text. */
(() => {
const ROW_PIXELS = 28, SPARE_ROWS = 10, VIEW_ROWS = 26, PRINTED_ROWS = 100, WIDEST_CHARACTERS = 48;

const SCALES = {
    B: [["TiB", 2 ** 40], ["GiB", 2 ** 30], ["MiB", 2 ** 20], ["KiB", 2 ** 10], ["B", 1]],
    s: [["s", 1], ["ms", 1e-3], ["us", 1e-6], ["ns", 1e-9]],
    Hz: [["GHz", 1e9], ["MHz", 1e6], ["kHz", 1e3], ["Hz", 1]],
};
const COUNT_SUFFIXES = [["k", 1e3], ["M", 1e6], ["G", 1e9], ["%", 0.01]];

const byId = id => document.getElementById(id);
const scroller = byId("scroller"), grid = byId("rows");
const collator = new Intl.Collator("en", {numeric: true});
const grouped = new Intl.NumberFormat("en", {maximumFractionDigits: 0});

function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

/* Cells */

/* [n] stands for n more of the cell before it. */
function cellsOf(column) {
    if (!column.cells) {
        column.cells = [];
        for (const item of column.runs) {
            const repeats = Array.isArray(item), cell = repeats ? column.cells.at(-1) : item;
            for (let n = repeats ? item[0] : 1; n > 0; n--)
                column.cells.push(cell);
        }
    }
    return column.cells;
}

function numberText(number, keepsZeros) {
    if (Math.abs(number) >= 1000 || number === 0)
        return grouped.format(number);
    if (Math.abs(number) < 1e-4)
        return Number(number.toPrecision(3)).toExponential();
    return keepsZeros ? number.toPrecision(4) : String(Number(number.toPrecision(4)));
}

function cellText(column, cell) {
    if (typeof cell !== "number")
        return cell === null ? "" : String(cell);
    const scale = SCALES[column.unit]?.find(([, size]) => Math.abs(cell) >= size);
    return scale ? `${numberText(cell / scale[1])} ${scale[0]}` : numberText(cell, column.keepsZeros);
}

function textsOf(column) {
    if (!column.texts) {
        const cells = cellsOf(column);
        column.isNumeric = cells.some(cell => typeof cell === "number");
        column.keepsZeros = column.group !== "Parameters" &&
            cells.some(cell => typeof cell === "number" && !Number.isInteger(cell));
        column.texts = cells.map(cell => cellText(column, cell));
        column.lowerTexts = column.texts.map(text => text.toLowerCase());
        column.longest = column.texts.reduce((most, text) => Math.max(most, text.length), 0);
    }
    return column.texts;
}

/* Filters: each is a function of a row's number, or null if it cannot be understood. */

/* NaN unless it is a number, with or without a unit. 4k, 4KB and 4KiB are the same size. */
function parseNumber(column, text) {
    const [, digits, suffix] = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/.exec(text) ?? [];
    if (!suffix)
        return Number(digits);
    const plain = name => column.unit === "B" ? name.replace(/i?b$/, "") : name;
    const scale = (SCALES[column.unit] ?? COUNT_SUFFIXES)
        .find(([name]) => plain(name.toLowerCase()) === plain(suffix));
    return scale ? Number((digits * scale[1]).toPrecision(15)) : NaN;
}

const COMPARISONS = {
    "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b,
};

function parseCondition(column, text) {
    const [, sign, rest] = /^([<>!]=?|=|)\s*(.*)$/s.exec(text);
    const cells = cellsOf(column), texts = column.lowerTexts;
    if (sign.startsWith("!")) {
        const unwanted = parseCondition(column, text.slice(1).trim());
        return unwanted && (row => !unwanted(row));
    }
    if (!column.isNumeric)
        return sign === "=" ? row => texts[row] === rest : row => texts[row].includes(text);
    const number = parseNumber(column, rest);
    if (sign in COMPARISONS) {
        const holds = COMPARISONS[sign];
        return isNaN(number) ? null : row => typeof cells[row] === "number" && holds(cells[row], number);
    }
    const ends = rest.split("..");
    if (ends.length === 2)
        return parseAll(column, `>=${ends[0]} <=${ends[1]}`);
    if (isNaN(number))
        return row => sign ? texts[row] === rest : texts[row].includes(rest);
    const shown = cellText(column, number).toLowerCase();
    return row => cells[row] === number || (!Number.isInteger(cells[row]) && texts[row] === shown);
}

function parseAll(column, text) {
    const parts = text.trim().split(column.isNumeric ? /\s+(?=[<>!])/ : /\s+(?=!)/);
    const tests = parts.map(part => parseCondition(column, part));
    return tests.includes(null) ? null : row => tests.every(test => test(row));
}

/* A comma separates choices, but not the thousands of a number. */
function parseFilter(column) {
    const text = column.filter.toLowerCase().replace(/(?<=\d),(?=\d{3}(?!\d))/g, "");
    const tests = text.split(",").filter(part => part.trim()).map(part => parseAll(column, part));
    return tests.includes(null) ? null : row => tests.some(test => test(row));
}

/* The state */

const tables = JSON.parse(byId("data").textContent);
let table, shown, sorting, order, kept, drawnFrom;

/* Numbers, then words, then empty cells, in either direction. Ties keep their last order. */
function sortBy(column) {
    const direction = sorting?.column === column ? -sorting.direction : column.highIsBest ? -1 : 1;
    const cells = cellsOf(column);
    const rank = cell => typeof cell === "number" ? 0 : cell === null ? 2 : 1;
    sorting = {column, direction};
    order.sort((first, second) => {
        const a = cells[first], b = cells[second];
        return a === b ? 0 : rank(a) - rank(b) || direction * (rank(a) ? collator.compare(a, b) : a - b);
    });
    markSorting();
    filterRows();
}

function showCount(printed) {
    const all = `${grouped.format(table.rows)} row${table.rows === 1 ? "" : "s"}`;
    byId("count").textContent = (printed < kept.length ? `The first ${printed} of ` : "") +
        (kept.length < table.rows ? `${grouped.format(kept.length)} of ${all}` : all);
}

function filterRows() {
    const tests = [];
    for (const column of shown) {
        const test = column.filter?.trim() ? parseFilter(column) : undefined;
        column.input.setAttribute("aria-invalid", test === null);
        if (test)
            tests.push(test);
    }
    for (const word of byId("search").value.toLowerCase().match(/\S+/g) ?? [])
        tests.push(row => shown.some(column => column.lowerTexts[row].includes(word)));
    kept = order.filter(row => tests.every(test => test(row)));
    showCount();
    grid.setAttribute("aria-rowcount", kept.length + 2);
    scroller.scrollTop = 0;
    drawnFrom = undefined;
    drawView();
}

/* Drawing */

function rowElement(row, place) {
    const made = element("tr", {}, ...shown.map(column => element("td", {
        className: column.isNumeric ? "number" : "",
        title: column.cells[row] ?? "",
    }, column.texts[row])));
    made.setAttribute("aria-rowindex", place + 3);
    return made;
}

function gap(rows) {
    const made = element("tr");
    made.setAttribute("aria-hidden", true);
    made.style.height = `${rows * ROW_PIXELS}px`;
    return made;
}

function drawView() {
    const top = Math.floor(scroller.scrollTop / ROW_PIXELS / SPARE_ROWS) * SPARE_ROWS;
    const from = Math.max(0, top - SPARE_ROWS);
    if (from === drawnFrom)
        return;
    drawnFrom = from;
    const rows = kept.slice(from, from + VIEW_ROWS + 3 * SPARE_ROWS);
    grid.tBodies[0].replaceChildren(gap(from), ...rows.map((row, i) => rowElement(row, from + i)),
                                    gap(kept.length - from - rows.length));
}

function markSorting() {
    for (const column of shown) {
        if (column === sorting?.column)
            column.heading.setAttribute("aria-sort", sorting.direction > 0 ? "ascending" : "descending");
        else
            column.heading.removeAttribute("aria-sort");
    }
}

/* Widths come from every row, so that they hold still while the table scrolls. */
function makeHeading(column) {
    textsOf(column);
    const unit = column.unit in SCALES ? "" : column.unit;
    const word = Math.max(...column.label.split(" ").map(part => part.length), column.label.length / 3);
    column.width = Math.min(WIDEST_CHARACTERS, Math.max(column.longest, word, unit.length - 3, 4)) + 2.5;
    const button = element("button", {type: "button", title: `${column.name}\n${column.help}`.trim(),
                                      onclick: () => sortBy(column)},
                           element("span", {}, column.label), element("small", {}, unit || "\u00a0"));
    const className = column.isNumeric ? "number" : "";
    column.heading = element("th", {scope: "col", className}, button);
    column.heading.dataset.name = column.name;
    column.heading.style.width = `${column.width}ch`;
    column.input = element("input", {value: column.filter ?? "", placeholder: "filter", oninput() {
        column.filter = this.value;
        filterRows();
    }});
    column.input.setAttribute("aria-label", `Filter ${column.name}`);
    return element("td", {className}, column.input);
}

function drawHeadings() {
    const filters = shown.map(makeHeading);
    grid.style.width = `${shown.reduce((sum, column) => sum + column.width, 0)}ch`;
    grid.tHead.replaceChildren(element("tr", {}, ...shown.map(column => column.heading)),
                               element("tr", {}, ...filters));
    markSorting();
    filterRows();
}

function choice(column) {
    const box = element("input", {type: "checkbox", name: column.name, checked: shown.includes(column)});
    box.onchange = () => {
        shown = box.checked ? [...shown, column] : shown.filter(other => other !== column);
        drawHeadings();
    };
    return element("label", {title: column.help}, box, " ", column.name);
}

function openTable() {
    table = tables[byId("file").selectedIndex];
    table.columns.forEach(column => column.filter = "");
    shown = table.shown.map(index => table.columns[index]);
    order = Array.from({length: table.rows}, (_, row) => row);
    sorting = undefined;
    byId("search").value = "";
    byId("cut").textContent = table.cut;
    byId("cut").hidden = !table.cut;
    const useful = table.columns.filter(column => !column.isEmpty);
    byId("choices").replaceChildren(...[...new Set(useful.map(column => column.group))].map(group =>
        element("fieldset", {}, element("legend", {}, group),
                ...useful.filter(column => column.group === group).map(choice))));
    drawHeadings();
}

byId("file").append(...tables.map(each => element("option", {}, each.file)));
byId("file").onchange = byId("reset").onclick = openTable;
byId("search").oninput = filterRows;
scroller.addEventListener("scroll", drawView, {passive: true});
addEventListener("beforeprint", () => {
    document.querySelector("#findings details")?.setAttribute("open", "");
    grid.tBodies[0].replaceChildren(...kept.slice(0, PRINTED_ROWS).map(rowElement));
    showCount(PRINTED_ROWS);
});
addEventListener("afterprint", filterRows);
openTable();
})();
