import { Controller, Get, Param } from "@nestjs/common";
// biome-ignore lint/style/useImportType: Nest finds the service through decorator metadata.
import { PricesService } from "~/prices.service.js";

@Controller("prices")
export class PricesController {
  constructor(private readonly prices: PricesService) {}

  /** @timed */
  @Get("health")
  health(): string {
    return "ok";
  }

  @Get(":id")
  /** @timed */
  async one(@Param("id") id: number): Promise<{ price: number }> {
    return { price: await this.prices.find(id) };
  }
}
