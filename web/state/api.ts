import { useEffect, useRef, useState } from "preact/hooks";
import { model } from "./app.ts";

/** Throws the server's own words for a failure. */
export async function requestJson<T>(path: string, init?: RequestInit): Promise<T> {
  const response = await model.fetch(path, init).catch(() => {
    throw new Error("The server cannot be reached.");
  });
  const body = await response.json().catch(() => undefined);
  if (response.ok && body !== undefined) return body;
  throw new Error(body?.error ?? `The server answered with status ${response.status}.`);
}

/** Numbers are times, and go as ISO 8601. */
export function apiPath(route: string, query: Record<string, string | number | undefined>): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    value === undefined
      ? []
      : [[key, typeof value === "number" ? new Date(value).toISOString() : value]]
  );
  return `api/${route}?${new URLSearchParams(pairs)}`;
}

export interface Answer<T> {
  data?: T;
  error?: string;
}

interface Question {
  /** Called for each request. Undefined asks nothing. */
  path(): string | undefined;
  /** An answer about another subject is never shown. */
  subject?: string;
  /** A change asks again, and the old answer stays meanwhile. */
  version?: string;
  everyMs?: number;
}

const LEAST_PAUSE_MS = 200;

/** One request at a time however fast the question changes, and none from a hidden tab. */
export function useAnswer<T>(question: Question): Answer<T> {
  const [state, setState] = useState<Answer<T> & { subject?: string }>({});
  const latest = useRef(question);
  latest.current = question;
  const askAgain = useRef(() => {});
  const { subject, version, everyMs } = question;

  useEffect(() => {
    let isWanted = true, isBusy = false, isOwed = false;
    const ask = askAgain.current = async (): Promise<void> => {
      isOwed = isBusy;
      const path = latest.current.path();
      if (isBusy || !isWanted || document.hidden || path === undefined) return;
      isBusy = true;
      const answer = await requestJson<T>(path).then(
        (data) => ({ data: data ?? undefined }),
        (error: Error) => ({ error: error.message }),
      );
      if (isWanted) setState({ ...answer, subject });
      setTimeout(() => {
        isBusy = false;
        if (isOwed) ask();
      }, LEAST_PAUSE_MS);
    };
    document.addEventListener("visibilitychange", ask);
    return () => {
      isWanted = false;
      document.removeEventListener("visibilitychange", ask);
    };
  }, [subject]);

  const isConnected = model.connection.state.value === "open";
  useEffect(() => {
    if (!isConnected) return;
    askAgain.current();
    const timer = everyMs && setInterval(askAgain.current, everyMs);
    return () => clearInterval(timer);
  }, [subject, version, everyMs, isConnected]);

  return state.subject === subject ? state : {};
}
