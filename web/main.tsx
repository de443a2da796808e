import { render } from "preact";

render(<canvas />, document.getElementById("app")!);
