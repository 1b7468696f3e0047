import { snapshot } from "ts-timed";

export const dynamic = "force-dynamic";

export function GET() {
  return Response.json(snapshot());
}
