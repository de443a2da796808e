// Imported before all else, so that the server gathers the graph while the rest of the page starts.
import { connect } from "./state/token.ts";

connect();
