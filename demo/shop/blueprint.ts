// What the shop is made of, and what each of its operations does.

export interface Database {
  system: string;
  host: string;
  port: number;
  name: string;
  medianMs: number;
}

/** One thing that an operation does, with the share of requests that do it (all, if absent). */
export type Step =
  & { share?: number }
  & (
    | { call: string; route: string; /** The caller copes if it fails. */ optional?: true }
    | { query: string; database: Database }
    | { publish: string }
    | { outside: string; route: string; medianMs: number }
  );

export interface Operation {
  /** The service's own time. */
  workMs: number;
  steps: Step[];
}

export interface Blueprint {
  namespace: string;
  version: string;
  /** By method and route. */
  routes?: Record<string, Operation>;
  /** By topic. */
  consumes?: Record<string, Operation>;
}

function database(system: string, port: number, name: string, medianMs: number): Database {
  return { system, host: `${name}.db.shop.example`, port, name, medianMs };
}

const PRODUCTS = database("postgresql", 5432, "products", 4);
const PRODUCT_INDEX = database("elasticsearch", 9200, "product-index", 18);
const OPINIONS = database("mongodb", 27017, "opinions", 7);
const BASKETS = database("redis", 6379, "baskets", 1);
const LEDGER = database("postgresql", 5432, "ledger", 8);
const STOCK = database("mysql", 3306, "stock", 5);
const CUSTOMERS = database("postgresql", 5432, "customers", 3);

const ORDER_PLACED = "order.placed";

function operation(workMs: number, ...steps: Step[]): Operation {
  return { workMs, steps };
}

const SIGN_IN: Step = { call: "accounts", route: "GET /sessions/:id" };
const PRODUCT: Step = { call: "catalog", route: "GET /products/:id" };
const PRICE: Step = { call: "pricing", route: "GET /prices/:id" };
const ORDER: Step = { call: "checkout", route: "POST /orders" };

export const BLUEPRINTS: Record<string, Blueprint> = {
  "storefront": {
    namespace: "web",
    version: "5.12.0",
    routes: {
      "GET /products/:id": operation(
        4,
        PRODUCT,
        { call: "reviews", route: "GET /reviews/:id", optional: true },
        { call: "recommendations", route: "GET /similar/:id", optional: true, share: 0.6 },
      ),
      "GET /search": operation(3, { call: "search", route: "GET /search" }),
      "POST /cart": operation(2, SIGN_IN, { call: "cart", route: "POST /carts/:id/items" }),
      "POST /checkout": operation(4, SIGN_IN, ORDER),
    },
  },
  "mobile-api": {
    namespace: "web",
    version: "3.4.1",
    routes: {
      "GET /v2/products/:id": operation(2, PRODUCT),
      "POST /v2/orders": operation(3, SIGN_IN, ORDER),
    },
  },
  "accounts": {
    namespace: "web",
    version: "2.0.7",
    routes: {
      "GET /sessions/:id": operation(1, { query: "SELECT sessions", database: CUSTOMERS }),
    },
  },
  "catalog": {
    namespace: "products",
    version: "4.1.3",
    routes: {
      "GET /products/:id": operation(2, { query: "SELECT products", database: PRODUCTS }, PRICE),
      "GET /products": operation(3, { query: "SELECT categories", database: PRODUCTS }),
    },
  },
  "search": {
    namespace: "products",
    version: "1.9.0",
    routes: { "GET /search": operation(5, { query: "search products", database: PRODUCT_INDEX }) },
  },
  "recommendations": {
    namespace: "products",
    version: "0.14.2",
    routes: { "GET /similar/:id": operation(35, { call: "catalog", route: "GET /products" }) },
  },
  "reviews": {
    namespace: "products",
    version: "0.1.0",
    routes: { "GET /reviews/:id": operation(3, { query: "find reviews", database: OPINIONS }) },
  },
  "pricing": {
    namespace: "products",
    version: "2.6.0",
    routes: {
      "GET /prices/:id": operation(1, { query: "SELECT prices", database: PRODUCTS, share: 0.4 }),
    },
  },
  "cart": {
    namespace: "orders",
    version: "3.0.2",
    routes: {
      "POST /carts/:id/items": operation(1, { query: "HSET", database: BASKETS }),
      "GET /carts/:id": operation(1, { query: "HGETALL", database: BASKETS }),
    },
  },
  "checkout": {
    namespace: "orders",
    version: "6.2.4",
    routes: {
      "POST /orders": operation(
        6,
        { call: "cart", route: "GET /carts/:id" },
        { call: "coupons", route: "POST /redemptions", optional: true },
        { call: "inventory", route: "POST /reservations" },
        { call: "payments", route: "POST /charges" },
        { query: "INSERT orders", database: LEDGER },
        { publish: ORDER_PLACED },
      ),
    },
  },
  "coupons": {
    namespace: "orders",
    version: "1.0.9",
    routes: { "POST /redemptions": operation(9, PRICE) },
  },
  "payments": {
    namespace: "orders",
    version: "2.3.1",
    routes: {
      "POST /charges": operation(
        5,
        { call: "fraud-check", route: "POST /scores", optional: true },
        { outside: "api.cards.example", route: "POST /v1/charges", medianMs: 110 },
        { query: "INSERT charges", database: LEDGER },
      ),
    },
  },
  "fraud-check": {
    namespace: "orders",
    version: "0.3.0",
    routes: { "POST /scores": operation(28) },
  },
  "inventory": {
    namespace: "warehouse",
    version: "7.7.1",
    routes: {
      "POST /reservations": operation(3, { query: "UPDATE stock", database: STOCK }),
      "POST /picks": operation(4, { query: "INSERT picks", database: STOCK }),
    },
  },
  "shipping": {
    namespace: "warehouse",
    version: "2.2.0",
    consumes: {
      [ORDER_PLACED]: operation(
        12,
        { call: "inventory", route: "POST /picks" },
        { outside: "api.parcels.example", route: "POST /labels", medianMs: 180 },
      ),
    },
  },
  "notifications": {
    namespace: "warehouse",
    version: "1.5.5",
    consumes: { [ORDER_PLACED]: operation(20) },
  },
};

/** What customers ask for, and how often in relation to each other. */
export const VISITS: { service: string; route: string; weight: number }[] = [
  { service: "storefront", route: "GET /products/:id", weight: 7 },
  { service: "storefront", route: "GET /search", weight: 3 },
  { service: "storefront", route: "POST /cart", weight: 2 },
  { service: "storefront", route: "POST /checkout", weight: 3 },
  { service: "mobile-api", route: "GET /v2/products/:id", weight: 3 },
  { service: "mobile-api", route: "POST /v2/orders", weight: 2 },
];
