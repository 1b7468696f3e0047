// Reads the flame graph of an open report.
export const frame = (page, name: string) => page.getByRole("button", { name: new RegExp(`^${name}, `) });

/** Each frame's width on the screen, in percent of the graph's. */
export async function widths(page) {
  const frames = await page
    .locator(".frame")
    .evaluateAll((all) => all.map((each) => [each.ariaLabel, each.offsetWidth]));
  return Object.fromEntries(
    frames.map(([label, width]) => [label.split(/,| /)[0], Math.round((100 * width) / frames[0][1])]),
  );
}

/** Of a label against its frame. */
export async function leastContrast(page) {
  const contrasts = await page.locator(".frame").evaluateAll((frames) => {
    const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
    const luminance = (colour) => {
      pen.fillStyle = colour;
      pen.fillRect(0, 0, 1, 1);
      const [red, green, blue] = [...pen.getImageData(0, 0, 1, 1).data].map((value) => (value / 255) ** 2.2);
      return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
    };
    const ratios = frames
      .map((each) => getComputedStyle(each))
      .map((style) => luminance(style.color) / luminance(style.backgroundColor));
    return ratios.map((ratio) => Math.max(ratio, 1 / ratio));
  });
  return Math.min(...contrasts);
}
