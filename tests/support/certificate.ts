// A throwaway self-signed certificate for localhost, so that no private key is kept in the tree.
import { Buffer } from "node:buffer";
import { generateKeyPairSync, sign } from "node:crypto";

const DAY_MS = 86_400_000;

/** One DER element. */
function element(tag: number, ...parts: (Uint8Array | string)[]): Buffer {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = content;
  const size = length < 128
    ? [length]
    : length < 256
    ? [0x81, length]
    : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), content]);
}

const hex = (digits: string): Buffer => Buffer.from(digits, "hex");
const sequence = (...parts: Uint8Array[]): Buffer => element(0x30, ...parts);
const objectId = (digits: string): Buffer => element(0x06, hex(digits));

function utcTime(atMs: number): Buffer {
  return element(0x17, `${new Date(atMs).toISOString().replace(/\D/g, "").slice(2, 14)}Z`);
}

/** PEM text. A client trusts it by taking `cert` as its certificate authority. */
export function makeCertificate(): { cert: string; key: string } {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const ecdsaWithSha256 = sequence(objectId("2a8648ce3d040302"));
  const name = sequence(element(0x31, sequence(objectId("550403"), element(0x0c, "localhost"))));
  const hosts = sequence(element(0x82, "localhost"), element(0x87, hex("7f000001")));
  const content = sequence(
    element(0xa0, element(0x02, hex("02"))),
    element(0x02, hex("01")),
    ecdsaWithSha256,
    name,
    sequence(utcTime(Date.now() - DAY_MS), utcTime(Date.now() + DAY_MS)),
    name,
    publicKey.export({ type: "spki", format: "der" }),
    element(0xa3, sequence(sequence(objectId("551d11"), element(0x04, hosts)))),
  );
  const signature = element(0x03, hex("00"), sign("sha256", content, privateKey));
  const lines = sequence(content, ecdsaWithSha256, signature).toString("base64").match(/.{1,64}/g)!;
  return {
    cert: `-----BEGIN CERTIFICATE-----\n${lines.join("\n")}\n-----END CERTIFICATE-----\n`,
    key: privateKey.export({ type: "pkcs8", format: "pem" }) as string,
  };
}
