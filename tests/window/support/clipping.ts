/**
 * Lists text and controls that are cut off, or that need sideways scrolling. Scrolling down is fine, and so are an
 * ellipsis and sideways scrolling inside `data-scrolls-sideways`. Sent to the page as source, so it is self-contained.
 */
export function findClipped(): string[] {
  const SLACK = 1;
  const scrolls = (overflow: string) => overflow === "auto" || overflow === "scroll";

  function cutSide(box: DOMRect, from: Element | null): string | null {
    let [checkX, checkY] = [true, true];
    const outside = (frame: DOMRect, x: boolean, y: boolean) => {
      if (x && (box.left < frame.left - SLACK || box.right > frame.right + SLACK)) return "at the side";
      return y && (box.top < frame.top - SLACK || box.bottom > frame.bottom + SLACK) ? "at the top or bottom" : null;
    };
    for (let parent = from; parent && parent !== document.body; parent = parent.parentElement) {
      const style = getComputedStyle(parent);
      const frame = parent.getBoundingClientRect();
      const forScreenReaders = frame.width <= 1 && frame.height <= 1 && style.overflowX !== "visible";
      if (forScreenReaders) return null;
      if (style.textOverflow === "ellipsis" || parent.hasAttribute("data-scrolls-sideways")) checkX = false;
      if (scrolls(style.overflowY) || /^\d/.test(style.getPropertyValue("-webkit-line-clamp"))) checkY = false;
      const side = outside(frame, checkX && style.overflowX !== "visible", checkY && style.overflowY !== "visible");
      if (side) return side;
      if (style.position === "fixed") break;
    }
    return outside(new DOMRect(0, 0, innerWidth, innerHeight), checkX, checkY);
  }

  const problems = new Set<string>();
  for (const element of document.body.querySelectorAll("*")) {
    const style = getComputedStyle(element);
    if (style.visibility === "hidden" || style.opacity === "0") continue;
    const check = (box: DOMRect, from: Element | null) => {
      const side = box.width > 1 && box.height > 1 && cutSide(box, from);
      const name = element.getAttribute("aria-label") ?? element.textContent.trim().slice(0, 60);
      if (side) problems.add(`<${element.localName}> "${name}" is cut off ${side}`);
    };
    // A scrolling area has to fit too, or its end can never be reached.
    if (element.matches("button, input, select, textarea, img, svg") || scrolls(style.overflowY)) {
      check(element.getBoundingClientRect(), style.position === "fixed" ? null : element.parentElement);
    }
    for (const node of element.childNodes) {
      if (!(node instanceof Text) || !node.data.trim()) continue;
      const range = document.createRange();
      range.selectNodeContents(node);
      check(range.getBoundingClientRect(), element);
    }
  }
  return [...problems];
}
