import { createSign, generateKeyPairSync, type KeyObject, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import Provider from "oidc-provider";
import type { Shelf } from "./shelf";

export interface Person {
  sub: string;
  email?: string;
  email_verified?: boolean;
}

export const newKey = () => generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;

/** A real OpenID provider on loopback, which signs in whoever `person` is with no questions. */
export class IdentityProvider {
  person: Person = { sub: "1" };
  /** Claims to put into the next ID tokens, and the key that then signs them. */
  forgery?: { claims?: object; key?: KeyObject };
  /** What userinfo says, where that is not `person`. A number is a status to fail with. */
  userinfo?: Person | number;
  /** The `error_description` with which it turns people away. */
  declines?: string;
  issuer = "";
  private server = createServer();

  async serve(shelf: Shelf, settings: Record<string, string> = {}): Promise<void> {
    if (!this.issuer) {
      await once(this.server.listen(0, "127.0.0.1"), "listening");
      this.issuer = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    }
    await shelf.start({ OIDC_ISSUER: this.issuer, OIDC_CLIENT_ID: "shelf", OIDC_CLIENT_SECRET: "s3cret +/", OIDC_NAME: "Acme ID", ...settings });
    this.rotateKey(shelf);
  }

  rotateKey(shelf: Shelf): void {
    const key = newKey();
    const provider = new Provider(this.issuer, {
      clients: [{ client_id: "shelf", client_secret: "s3cret +/", redirect_uris: [`${shelf.url}/auth/oidc/callback`] }],
      jwks: { keys: [{ ...key.export({ format: "jwk" }), kid: randomUUID() }] },
      claims: { email: ["email", "email_verified"] },
      cookies: { keys: ["test"] },
      features: { devInteractions: { enabled: false } },
      pkce: { required: () => true },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_, accountId) => ({ accountId, claims: () => ({ ...this.person }) }),
    });
    provider.use(async (context, next) => {
      if (context.path.startsWith("/interaction/")) {
        const grant = new provider.Grant({ accountId: this.person.sub, clientId: "shelf" });
        grant.addOIDCScope("openid email");
        const result = this.declines ? { error: "access_denied", error_description: this.declines } : { login: { accountId: this.person.sub }, consent: { grantId: await grant.save() } };
        context.redirect(await provider.interactionResult(context.req, context.res, result));
        return;
      }
      await next();
      if (context.path === "/me" && typeof this.userinfo === "number") context.status = this.userinfo;
      if (context.path === "/me" && typeof this.userinfo === "object") context.body = this.userinfo;
      const tokens = context.body as { id_token?: string } | undefined;
      if (this.forgery && tokens?.id_token) tokens.id_token = forged(tokens.id_token, this.forgery.claims, this.forgery.key ?? key);
    });
    const answer = provider.callback();
    this.server.removeAllListeners("request").on("request", (request, response) => void answer(request, response));
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }
}

function forged(token: string, claims: object | undefined, key: KeyObject): string {
  const [header, payload] = token.split(".");
  const changed = JSON.stringify({ ...(JSON.parse(Buffer.from(payload, "base64url").toString()) as object), ...claims });
  const signed = `${header}.${Buffer.from(changed).toString("base64url")}`;
  return `${signed}.${createSign("sha256").update(signed).sign(key, "base64url")}`;
}
