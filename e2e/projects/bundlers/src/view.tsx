declare global {
  namespace JSX {
    type Element = string;
    interface IntrinsicElements {
      b: object;
    }
  }
}

export function h(tag: string, _props: unknown, ...children: unknown[]): string {
  return `<${tag}>${children.join("")}</${tag}>`;
}

/** @timed */
export const Badge = ({ total }: { total: number }) => <b>{total} in all</b>;
