# ---- Drawing ----
# Files are read and written beside this script, wherever it is run from.
if (exists("ARG0")) {
    cut = 0
    do for [i = 1:strlen(ARG0)] { if (ARG0[i:i] eq "/") { cut = i } }
    if (cut > 0) { folder = ARG0[1:cut]; cd folder }
}
width = 252
height = 180

if (x_scale ne "linear") { set logscale x 2 }
set xrange [x_low:x_high]
set yrange [0:1e-3 < *]
if (x_scale eq "bytes") {
    octaves = log(1.0 * x_high / x_low) / log(2)
    set xtics ()
    do for [e = 0:50:(octaves > 20 ? 5 : octaves > 9 ? 4 : 2)] {
        set xtics add (sprintf("%d %s", 2**(e % 10), word("B KiB MiB GiB TiB PiB", e / 10 + 1)) 2.0**e)
    }
}
if (x_scale eq "count") { set xtics 1, (x_high > 512 ? 8 : 2) format "%.0f" }
if (x_scale eq "share") { set logscale x 10; set xtics format "%g" }
unset mxtics
set xtics offset 0, 0.35
set ytics offset 0.5, 0
set xlabel x_label offset 0, 0.7
set ylabel y_label offset 1, 0
set rmargin 4
set grid ytics linetype 1 linewidth 0.5 linecolor rgb grid_colour
if (|series| > 1) {
    set bmargin at screen 0.22
    set key at screen 0.5, screen 0.01 center bottom maxrows 1 samplen 2 width -2 reverse Left
}
set style fill solid 0.85 noborder

do for [format in formats] {
    # The factors make text and lines the same size in each format.
    zoom = format eq "svg" ? svg_zoom : format eq "png" ? png_dpi / 72.0 : 1
    size = font_size * (format eq "svg" ? zoom : 1)
    face = sprintf("%s,%g", font_name, size)
    if (format eq "svg") {
        set terminal svg size zoom * width, zoom * height noenhanced font face linewidth zoom \
            dashlength 0.9 background "white"
    }
    if (format eq "pdf") {
        set terminal pdfcairo size width / 72.0, height / 72.0 noenhanced font face \
            fontscale 0.75 linewidth 2
    }
    if (format eq "png") {
        set terminal pngcairo size zoom * width, zoom * height noenhanced font face \
            fontscale 0.75 * zoom linewidth zoom background "white"
    }
    set tics scale (format eq "svg" ? 0.25 : 0.5)
    set title heading font sprintf("%s:Bold,%g", font_name, size) offset 0, -0.6
    set output name . "." . format
    if (has_bars) {
        plot name . ".dat" using 1:2:(0.7 * $3) with boxes linecolor rgb series_colour(1)
    } else {
        plot for [i = 1:|series|] name . ".dat" index i - 1 using 1:2 with lines title series[i] \
            linecolor rgb series_colour(i) dashtype series_dash(i) linewidth line_width
    }
    unset output
}
