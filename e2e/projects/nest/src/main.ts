import { Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { DocumentBuilder, SwaggerModule } from "@nestjs/swagger";
import { PricesController } from "./prices.controller.js";
import { PricesService } from "./prices.service.js";

@Module({ controllers: [PricesController], providers: [PricesService] })
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: false });
await app.listen(0, "127.0.0.1");
for (const route of ["health", "7", "404"]) {
  const response = await fetch(`${await app.getUrl()}/prices/${route}`);
  console.log(response.status, await response.text());
}
console.log(JSON.stringify(SwaggerModule.createDocument(app, new DocumentBuilder().build())));
await app.close();
