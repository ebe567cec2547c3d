La casa vieja tiene un jardín pequeño.
Mi hermana trabaja en un hospital cerca del río.
¿Dónde está la estación de tren?
No tenemos pan para la cena.
Los niños juegan en el parque después de la escuela.
Ana compró tres libros en el mercado.
El tren a Madrid sale a las ocho.
Creo que el agua está muy fría.
«La puerta está abierta», dijo el profesor.
Si llueve mañana, nos quedaremos en casa.
El gobierno anunció una nueva ley el lunes.
¿Quieres café o té?
El perro duerme bajo la mesa de la cocina.
Su padre nació en Lima en 1958.
Hay muchos árboles en esta calle.
Ella nunca bebe café por la noche.
El precio del pan ha subido otra vez.
Pedro escribió una carta larga a su madre.
¿Por qué cerraste la ventana?
Nuestro equipo ganó el partido el domingo.
El médico dice que debo beber más agua.
Ellos viven en un pueblo entre las montañas y el mar.
No puedo encontrar las llaves del coche.
El museo abre a las diez y cierra a las seis.
Este libro es mejor que la película.
Cuando llegamos, la tienda ya estaba cerrada.
Una mujer leía el periódico en el autobús.
La empresa tiene 250 trabajadores en México.
Por favor, abre la puerta despacio.
Nadie sabe quién escribió esta canción.
Los agricultores necesitan lluvia antes del verano.
Él fue al banco porque necesitaba dinero.
¿Cuántos estudiantes hay en tu clase?
El gato negro entró por la ventana.
Mi abuela hace una sopa deliciosa con pescado y arroz.
El puente fue construido en 1890.
Es difícil aprender un idioma sin amigos.
El presidente no respondió a las preguntas.
Caminamos a la playa con los niños.
Marta y Luis tienen dos hijas.
El hombre que vende fruta es mi vecino.
¿Qué quieres comer hoy?
Las noches son largas y frías en invierno.
Los científicos han encontrado agua en otro planeta.
Dejé mi teléfono en la oficina.
Aunque estaba cansado, Carlos terminó el trabajo.
El billete cuesta 12 euros.
Su hermano estudia historia en la universidad.
«No lo sé», respondió la niña.
Todas las habitaciones tienen una ventana grande.
El río cruza la ciudad de norte a sur.
¿Puedes ayudarme con estas cajas?
Ayer vimos una película muy buena.
El ordenador no funciona, pero el teléfono funciona bien.
El alcalde quiere construir una escuela en el centro.
Los pájaros vuelven al lago cada primavera.
Deberías hablar con tu médico.
El coche de Elena es rojo.
La reunión duró casi cuatro horas.
Te llamaré cuando llegue al hotel.
La policía cerró la carretera después del accidente.
Estas manzanas son más baratas que las naranjas.
No hay leche en la cocina.
Mis padres vendieron su casa el año pasado.
¡Qué día tan bonito para un paseo!
Los estudiantes están escribiendo un informe sobre el clima.
Ella habla tres idiomas y está aprendiendo otro.
La tormenta destruyó veinte casas en la costa.
¿Has visto mis zapatos negros?
Siempre compramos verduras en el mercado del pueblo.
El libro que me diste es muy interesante.
Bogotá es la capital de Colombia.
El niño dio agua al caballo.
Estoy cansado porque trabajé toda la noche.
Los precios subieron un 4% en marzo.
La biblioteca está detrás de la iglesia.
Ellos no dijeron nada durante la cena.
Pon el pan y el queso en la mesa.
El ministro dijo que la economía está creciendo.
¿Quién vive en esa casa blanca?
Mi hijo quiere ser médico.
El avión llegó tarde por la nieve.
Algunas personas prefieren trabajar de noche.
Mientras Ana cocinaba, su hermano lavaba los platos.
Este es el edificio más antiguo de la ciudad.
Necesitamos seis huevos y un litro de leche.
Los trabajadores no han recibido su dinero.
Sí, el museo está abierto hoy.
El sol sale detrás de las montañas.
Lucía perdió sus llaves en la playa.
No entiendo por qué el autobús es tan lento.
El nuevo hospital tendrá 300 camas.
Él lee el periódico cada mañana.
¿Hay un banco cerca del hotel?
La profesora explicó el problema a los estudiantes.
Nuestros vecinos tienen un perro y dos gatos.
«Ganaremos el próximo partido», dijo el entrenador.
El incendio empezó en un bosque cerca de Valencia.
Si tienes tiempo, visita el mercado viejo.
Ella cantó una canción para su abuelo.
El agua del lago no está limpia.
He vivido aquí desde 2015.
Muchas familias viajan al sur en verano.
Apaga la luz antes de salir.
Los resultados del estudio fueron publicados ayer.
¿Cuánto dinero necesitamos para el viaje?
Mi amigo trabaja en un restaurante de Barcelona.
Las flores del jardín son amarillas y blancas.
Esperamos cuarenta minutos en la estación.
Nadie quiere hablar de la guerra.
El juez preguntó si el hombre tenía abogado.
Su primera novela cuenta la historia de una familia pobre.
Las tiendas no abren los domingos.
Quisiera un vaso de agua, por favor.
El barco volvió al puerto sin pescado.
Diego es más alto que su padre.
El programa guarda los datos en un archivo.
¿Cuándo empieza la clase de música?
Encontraron un mapa antiguo dentro de la caja.
El viento era fuerte, pero el mar estaba tranquilo.
Mi madre me enseñó a leer.
Solo cinco personas vinieron a la reunión.
El país exporta café, azúcar y fruta.
Estamos buscando una casa con jardín.
La calle donde vivo es muy tranquila.
No dejes al perro en el coche.
El banco cerrará treinta oficinas este año.
Ella preguntó: «¿Dónde están mis libros?».
El bebé durmió bien durante el viaje.
Todos saben que el problema es grave.
Me levanto temprano y camino al trabajo.
La segunda pregunta era más fácil que la primera.
Sofía ha pintado su habitación de verde.
La isla no tiene ni carreteras ni coches.
¿Compró tu hermano los billetes?
La sopa necesita más sal.
Dos hombres esperaban en la puerta de la iglesia.
La ley protege los bosques y los ríos.
Espero que puedas venir a la fiesta.
Él nunca había visto el mar.
El hotel es pequeño, pero la comida es excelente.
¿Qué autobús va al aeropuerto?
La universidad recibió 2 millones de euros para el proyecto.
Mi abuelo todavía trabaja en el campo.
Comimos pescado y bebimos vino blanco.
La niña que ganó el premio vive en Quito.
Puede nevar en el norte mañana.
Venden libros viejos en la plaza.
Tu respuesta no es correcta.
El director del museo habló con los periodistas.
Te envié un mensaje esta mañana.
Después de la lluvia, los niños salieron al jardín.
¿Está libre esta silla, señor?
La fábrica produce 500 bicicletas cada semana.
Ella no venderá el piano de su madre.
La Luna es más pequeña que la Tierra.
Podemos comer aquí si quieres.
La enfermera abrió la ventana de la habitación.
Juan juega al fútbol con sus amigos los sábados.
Olvidé el nombre del restaurante.
Las elecciones serán en octubre.
Esos zapatos son demasiado caros para mí.
Alguien ha dejado una bolsa en el tren.
La gente del pueblo protestó contra el proyecto.
¿Cómo haces este pan?
Mi hija también estudia música.
La carretera al puerto es larga y peligrosa.
Él dijo que vendría el viernes.
La luz del sol entra por la puerta.
Hemos cambiado la fecha de la reunión.
No, no tengo coche.
El mejor jugador del equipo es muy joven.
Corta las cebollas y añade el aceite.
El informe (120 páginas) describe la situación de las escuelas.
Trabajaron hasta que el sol desapareció.
Chile y Argentina firmaron un acuerdo importante.
Conozco un lugar donde podemos nadar.
Las vacas comen hierba cerca del río.
¿Por qué estás tan triste hoy?
Su marido conduce un autobús en la ciudad.
La biblioteca presta ordenadores a los estudiantes.
Perdimos el partido, pero jugamos bien.
Esa no es una buena idea.
El paciente debe descansar durante dos semanas.
María García es la nueva presidenta de la empresa.
He leído tu carta tres veces.
Un árbol cayó sobre el tejado de la escuela.
¿Saben los niños que estamos aquí?
El café estaba caliente y muy fuerte.
Ella salió de la oficina sin decir nada.
La ciudad necesita más parques y menos coches.
Mi tío repara relojes en una tienda pequeña.
«¡La cena está lista!», gritó mi padre.
El último tren llega a las 11:30.
Puedes pagar con tarjeta o con el teléfono.
La nieve cubrió las calles del pueblo.
No fuimos al cine porque era tarde.
Según el periódico, el ministro está enfermo.
Las mujeres de mi familia cantan muy bien.
¿Qué dijo el médico sobre tu mano?
Él compró flores y las puso en la mesa.
El sistema envía un mensaje cuando hay un error.
La vida en la isla no era fácil.
Quiero ver las fotos de tu viaje.
Siete países votaron contra el acuerdo.
El caballo corrió rápidamente hacia el bosque.
Gracias por tu ayuda, Pablo.
Nuestra escuela tiene ahora una biblioteca nueva.
Las cartas que ella escribió están en el museo.
¿No está tu hermana en Sevilla esta semana?
Están construyendo un puente sobre el río.
Lo vi en el mercado con su hijo.
La temperatura bajó diez grados durante la noche.
Cada estudiante debe traer un libro a clase.
Ella se miró en el espejo y sonrió.
El trabajo es duro, pero pagan bien.
Visitaremos a mi abuela en diciembre.
El gato no quiere salir de la cama.
Quizá la respuesta está en la última página.
El panadero empieza su trabajo a las cuatro de la mañana.
¿Dónde compraste esa bicicleta roja?
El gobierno no cambiará el precio del agua.
Mi hermano dice que la película es demasiado larga.
Hay una carta para ti en la mesa.
Los periodistas esperaron delante del hospital.
Cuando yo era niño, vivíamos cerca del mar.
Luis no come carne ni pescado.
La iglesia fue construida antes que el puente.
¿Quién tiene las llaves de la oficina?
La empresa perdió 3 millones de euros el año pasado.
Vamos al parque cuando el tiempo es bueno.
«Necesito más tiempo», dijo el abogado.
Los pájaros cantan en los árboles de la plaza.
Elena se sentó junto a la ventana.
No creo que la tienda esté abierta.
El aeropuerto está a quince kilómetros del centro.
Sus padres no hablan inglés en casa.
¿Cuánto cuesta un kilo de naranjas?
El profesor leyó una historia a los niños.
Si el equipo gana, habrá una fiesta en la plaza.
Este vino viene del norte de España.
Los médicos todavía no conocen los resultados.
Ella dio el dinero al conductor.
Los días son más largos en verano.
Tenemos un problema con el nuevo programa.
La policía encontró el coche en un bosque.
¿Sabes dónde vive Marta?
La fábrica cerró en 1997 y nunca volvió a abrir.
Mi vecino siempre escucha música por la mañana.
Nadie vio al hombre que abrió la caja.
El arroz está listo en veinte minutos.
Se casaron en una pequeña iglesia de Toledo.
No puedo dormir con la luz encendida.
El presidente viajará a Chile el viernes.
Escribe tu nombre en la primera página.
Los agricultores venden leche y queso a los restaurantes.
Aunque la casa es vieja, la cocina es nueva.
¿Cuál es la capital de Perú?
El viento cerró la puerta del jardín.
Necesitamos una mesa para cinco personas.
El estudio muestra que los niños duermen menos en verano.
Carlos pidió ayuda a su hermana.
Los barcos no pueden salir del puerto por la tormenta.
Tengo dos hermanos y una hermana.
El alcalde habló sobre la historia de la ciudad.
¿Por qué no vienes a la playa con nosotros?
Sus ojos son verdes, como los de su madre.
La guerra terminó después de nueve años.
«Esta es mi casa», dijo la mujer.
Los estudiantes que llegaron tarde no encontraron sillas.
No hay trenes entre las dos ciudades.
Mi padre bebe té sin azúcar.
El proyecto empezará en marzo si hay dinero.
Tienes que cambiar de tren en Zaragoza.
El perro siguió al niño hasta la escuela.
Ha llovido mucho esta semana.
Ana quiere saber si estás bien.
Las montañas del sur son muy altas.
Los trabajadores pidieron una reunión con el director.
Me gusta la música de este país.
¿Podemos ver la habitación ahora?
El archivo contiene los nombres de 800 pacientes.
Ella trabaja durante el día y estudia por la noche.
El incendio no llegó al pueblo.
Nuestra hija nació un domingo de octubre.
Lávate las manos antes de comer.
El juez dijo que la ley es clara.
Mis amigos llegaron ayer de Buenos Aires.
Este ordenador es más rápido, pero también más caro.
La abuela les contó a los niños una historia sobre la luna.
¿A qué hora abre el banco?
Nunca hemos estado en la isla en invierno.
Los científicos estudian el clima de la costa.
Pedro olvidó su bolsa en el hotel.
La comida de este restaurante es buena y barata.
Él no respondió porque no entendió la pregunta.
Todos los jugadores volvieron al campo.
La ventana de mi habitación da al lago.
«¿Quién quiere más sopa?», preguntó Lucía.
La economía del país depende del precio del café.
Estoy leyendo una novela sobre la vida de una enfermera.
La carretera está cerrada hasta el lunes.
Ellos han comprado un caballo y cuatro vacas.
Es importante beber agua durante el partido.
El mapa no muestra las calles nuevas.
Mientras esperábamos el avión, hablamos de fútbol.
¿Está tu madre en el hospital hoy?
El edificio tiene ocho pisos y un jardín grande.
Alguien llamó a las seis, pero yo no estaba en casa.
El premio fue para una joven escritora de Cuba.
Terminaremos el informe antes de la reunión.
Las manzanas de este árbol son pequeñas y dulces.
Mi hijo perdió sus zapatos en el río.
¡Qué fría está el agua hoy!
La universidad ofrece clases para personas mayores.
Diego le dio un libro por su cumpleaños.
La nieve llegó temprano este año.
No recuerdo el día en que vendimos el barco.
Buenas noches y gracias por la cena.
