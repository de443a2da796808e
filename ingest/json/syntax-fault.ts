// Finds where a text stops being JSON. `JSON.parse` often gives no position, and quotes the text
// around the fault, which may hold a secret.

export interface SyntaxFault {
  offset: number;
  cause: string;
}

const BLANKS = /[ \t\r\n]*/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
// deno-lint-ignore no-control-regex
const PLAIN_CHARACTERS = /[^"\\\x00-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

class Scanner {
  offset: number = 0;

  constructor(readonly text: string) {}

  match(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  /** Steps over blanks, and then over `character` if it is next. */
  accept(character: string): boolean {
    this.match(BLANKS);
    if (this.text[this.offset] !== character) return false;
    this.offset++;
    return true;
  }

  expected(what: string): SyntaxFault {
    const { offset, text } = this;
    const found = offset < text.length
      ? `found ${JSON.stringify(String.fromCodePoint(text.codePointAt(offset)!))}`
      : "but the text ends";
    return { offset, cause: `expected ${what}, ${found}` };
  }

  restOfString(): SyntaxFault | undefined {
    do this.match(PLAIN_CHARACTERS); while (this.match(ESCAPE));
    if (this.text[this.offset] === "\\") return { offset: this.offset, cause: "invalid escape" };
    if (this.text[this.offset] !== '"') return this.expected("the closing quote of a string");
    this.offset++;
    return undefined;
  }

  key(): SyntaxFault | undefined {
    if (!this.accept('"')) return this.expected("a key in double quotes");
    return this.restOfString() ?? (this.accept(":") ? undefined : this.expected('":"'));
  }
}

export function findSyntaxFault(text: string): SyntaxFault | undefined {
  const scanner = new Scanner(text);
  const closers: string[] = [];
  for (;;) {
    const fault = closers.at(-1) === "}" ? scanner.key() : undefined;
    if (fault) return fault;
    const closer = scanner.accept("{") ? "}" : scanner.accept("[") ? "]" : undefined;
    if (closer && !scanner.accept(closer)) {
      closers.push(closer);
      continue;
    }
    if (!closer && !scanner.match(SCALAR)) {
      const fault = scanner.accept('"') ? scanner.restOfString() : scanner.expected("a value");
      if (fault) return fault;
    }
    while (closers.length > 0 && scanner.accept(closers.at(-1)!)) closers.pop();
    if (closers.length === 0) break;
    if (!scanner.accept(",")) return scanner.expected(`"," or "${closers.at(-1)}"`);
  }
  scanner.match(BLANKS);
  return scanner.offset < text.length ? scanner.expected("the end of the text") : undefined;
}
